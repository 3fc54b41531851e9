// Periodic Gmsh meshes keep all their links and all their walls.
import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { simulate } from "../mod.ts";
import { faceCounts, file, read } from "./gmsh_support.ts";
import cube from "./data/gmsh/cube_periodic_extruded.msh" with { type: "bytes" };
import baffle from "./data/gmsh/square_periodic_baffle.msh" with { type: "text" };
import dropped from "./data/gmsh/square_periodic_v22.msh" with { type: "bytes" };
import window from "./data/gmsh/window.msh" with { type: "bytes" };

/** The faces of a boundary that the solver would join, since all their corners are in one map. */
function joinedWalls({ boundaries, periodic }: Awaited<ReturnType<typeof read>>, name: string) {
  return boundaries.get(name)!.filter((corners) => periodic!.some((map) => corners.every((node) => map.has(node))));
}

Deno.test("gmsh: links with no node pairs are joined, so a plane wave has one error along each axis", async () => {
  const errors = [];
  for (const axis of [0, 1, 2]) {
    const exact = (x: readonly number[], t = 0) => {
      const p = Math.sin(2 * Math.PI * (x[axis] - t));
      return { p, ["uvw"[axis]]: p };
    };
    const result = await simulate({
      mesh: { type: "gmsh", bytes: cube, periodic: true },
      basis: { type: "polynomial", degree: 3 },
      initial: exact,
      exact,
      time: { end: 0.5 },
    });
    errors.push(result.error!.p);
  }
  assert(errors[0] < 5e-3, `${errors}`);
  for (const error of errors) assertAlmostEquals(error, errors[0], 1e-8);
});

Deno.test("gmsh: a wall between linked faces stays a wall", async () => {
  const square = await read(baffle, { periodic: true });
  const baffles = square.boundaries.get("wall")!
    .filter((ends) => ends.every((node) => Math.abs(square.coordinates[2 * node + 1] - 0.5) < 0.06));
  assertEquals([baffles.length, joinedWalls(square, "wall"), square.warnings], [2, [], []]);
  const box = await read(window, { periodic: true });
  assertEquals([box.boundaries.get("window")!.length, joinedWalls(box, "window"), box.warnings], [4, [], []]);

  // The solver agrees: a uniform flow along x passes all periodic faces unchanged, but not the baffle.
  const exact = () => ({ p: 0, u: 1 });
  const { error } = await simulate({
    mesh: { type: "gmsh", bytes: new TextEncoder().encode(baffle), periodic: true },
    basis: { type: "polynomial", degree: 1 },
    boundaries: { wall: "rigid" },
    initial: exact,
    exact,
    time: { end: 0.05 },
  });
  assert(error!.p > 0.03, `${error!.p}`);
});

Deno.test("gmsh: the entities tell the linked faces where no node pairs do", async () => {
  const withoutPairs = baffle.replace(/\n5\n(\d+ \d+\n){5}/g, "\n0\n");
  assert(withoutPairs.length < baffle.length);
  assertEquals(
    (await read(withoutPairs, { periodic: true })).periodic,
    (await read(baffle, { periodic: true })).periodic,
  );
});

/** Two squares, one above the other, with these elements and links. */
function column(edges: number[][], links: string, middleOfRight = 1): string {
  const nodes = [[0, 0], [1, 0], [0, 1], [1, middleOfRight], [0, 2], [1, 2]];
  return file(nodes, [[3, 1, 1, 2, 4, 3], [3, 1, 3, 4, 6, 5], ...edges], `$Periodic\n${links}\n$EndPeriodic\n`);
}

Deno.test("gmsh: a link may leave its end points to links of their own, as old versions do", async () => {
  const old = column([[1, 5, 1, 2], [1, 5, 5, 6]], "3\n0 2 1\n1\n2 1\n0 3 4\n1\n6 5\n1 2 4\n1\n4 3");
  const { periodic, warnings } = await read(old, { periodic: true });
  assertEquals([periodic!.map((map) => map.size), warnings], [[3], []]);
  assertEquals(await faceCounts(old, { periodic: true }), { 5: 2 });
});

Deno.test("gmsh: sides that are left open are named in a warning", async () => {
  const { warnings } = await read(dropped, { periodic: true });
  assertEquals(warnings!.length, 1);
  assertMatch(warnings![0], /sides at y = 0 and at y = 1 .* no physical group.* -format msh41/);
  assertEquals((await read(dropped)).warnings, []);

  const shift = (x: number, y: number) => `Affine 1 0 0 ${x} 0 1 0 ${y} 0 0 1 0 0 0 0 1`;
  const unlike = column([], `2\n1 3 5\n${shift(0, 2)}\n2\n5 1\n6 2\n1 2 4\n${shift(1, 0)}\n0`, 1.2)
    .replace("$Elements\n2\n", "$Elements\n4\n8 1 2 7 2 2 4\n9 1 2 7 2 4 6\n");
  assertMatch((await read(unlike, { periodic: true })).warnings!.join(), /entity 2 to entity 4 .* 2 of its faces/);
});
