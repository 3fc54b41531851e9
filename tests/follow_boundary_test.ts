import { assert, assertAlmostEquals, assertEquals, assertGreater, assertThrows } from "@std/assert";
import type { Point, Shape } from "../core/mod.ts";
import { followBoundary } from "../plugins/motion/follow_boundary.ts";
import { assertContinuous, assertNear, follow, grid, SHAPES } from "./follow_boundary_support.ts";
import { read } from "./gmsh_support.ts";
import ball from "../meshes/ball_tet3.msh" with { type: "bytes" };
import mixedDisk from "../meshes/disk_mixed2.msh" with { type: "bytes" };
import pipe from "../meshes/pipe_hex2.msh" with { type: "bytes" };
import ring from "../meshes/ring_tri3.msh" with { type: "bytes" };
import tetrahedralPipe from "./data/gmsh/pipe_tet1.msh" with { type: "bytes" };

const shift = ([x, ...rest]: Point, t: number) => [x + t, ...rest];
const ripple = (
  [x, y, ...rest]: Point,
  t: number,
) => [x + t * Math.cos(Math.PI * y) * Math.cos(Math.PI * (rest[0] ?? 0)), y, ...rest];

Deno.test("follow-boundary: moving one end of a box stretches it evenly", () => {
  for (const shape of ["line", ...SHAPES] as Shape[]) {
    for (const cells of [1, 4]) {
      for (const { X: [x, ...rest], ...now } of follow(grid(shape, cells), 2, { xmax: shift })(3).nodes) {
        assertNear(now.x, [x + 3 * (x + 1) / 2, ...rest]);
        assertNear(now.velocity, [(x + 1) / 2, ...rest.map(() => 0)], 1e-11);
      }
    }
  }
});

Deno.test("follow-boundary: a piston stretches a pipe evenly, however its wall is meshed", async () => {
  for (const [file, height] of [[pipe, 1], [tetrahedralPipe, 2]] as const) {
    const at = follow(await read(file), 1, { top: ([x, y, z], t) => [x, y, z + t] });
    for (const { X: [x, y, z], ...now } of at(-0.5).nodes) assertNear(now.x, [x, y, z - 0.5 * z / height]);
  }
});

Deno.test("follow-boundary: a mesh whose whole boundary turns and travels moves rigidly", () => {
  const turn = (
    [x, y]: Point,
    t: number,
  ) => [x * Math.cos(t) - y * Math.sin(t) + 9 * t, x * Math.sin(t) + y * Math.cos(t)];
  const at = follow(grid("triangle", 12), 3, { xmin: turn, xmax: turn, ymin: turn, ymax: turn });
  for (const { X, x } of at(3).nodes) assertNear(x, turn(X, 3));
});

Deno.test("follow-boundary: a moved wall is where it is told, the others keep their planes, and cells stay joined", () => {
  for (const shape of SHAPES) {
    const onWall = (X: Point, t: number) => (assertAlmostEquals(X[0], 1, 1e-14), ripple(X, t));
    const { nodes, least } = follow(grid(shape, 3), 4, { xmax: onWall })(0.1);
    for (const { X, x } of nodes) {
      if (X[0] > 1 - 1e-9) assertNear(x, ripple(X, 0.1));
      else X.forEach((c, a) => Math.abs(c) > 1 - 1e-9 && assertAlmostEquals(x[a], c, 1e-14));
    }
    assertContinuous(nodes);
    assertGreater(least, 0);
  }
});

Deno.test("follow-boundary: curved and mixed cells stay joined", async () => {
  const wobble = (X: Point, t: number) => X.map((x, a) => x * (1 + t * Math.sin(2 * X.at(a - 1)! + 1)));
  for (const file of [mixedDisk, ball]) {
    const { nodes, least } = follow(await read(file), 3, { wall: wobble })(0.1);
    assertContinuous(nodes);
    assertGreater(least, 0);
  }
});

Deno.test("follow-boundary: periodic directions stay periodic", () => {
  for (const shape of SHAPES) {
    for (const cells of [1, 3]) {
      const mesh = grid(shape, cells, shape.endsWith("hedron") ? [false, true, true] : [false, true]);
      const wrap = (X: Point) => X.map((x, a) => a > 0 && x > 1 - 1e-9 ? -1 : x);
      assertContinuous(follow(mesh, 3, { xmax: ripple })(0.1).nodes, wrap);
    }
  }
});

Deno.test("follow-boundary: the ring's body swings by twice its radius, and the far circle stays", async () => {
  const at = follow(await read(ring), 3, {
    body: ([x, y], t) => [x + Math.sin(t) * Math.cos(5 * t), y + Math.sin(t) * Math.sin(5 * t)],
  });
  // A swing of one radius closes a third of the gap, so no motion can keep more than ⅔ of every width.
  assertGreater(at(Math.PI / 6).least, 0.5);
  const { nodes, least } = at(Math.PI / 2);
  assertGreater(least, 0.1);
  for (const { X, x } of nodes) if (Math.hypot(...X) > 1.9999) assertNear(x, X, 1e-14);
});

Deno.test("follow-boundary: the velocity is the position's rate, and both depend on the time alone", () => {
  const at = follow(grid("quadrilateral", 20), 2, { xmax: (X, t) => ripple(X, 0.1 * Math.sin(t)) });
  const [now, before, after] = [1, 1 - 1e-4, 1 + 1e-4].map((t) => at(t).nodes);
  now.forEach(({ velocity }, k) => assertNear(velocity, after[k].x.map((x, a) => (x - before[k].x[a]) / 2e-4), 1e-9));
  assertEquals(at(1).nodes, now);
});

Deno.test("follow-boundary: motions that cannot be followed are refused", async () => {
  const square = grid("triangle", 2);
  const refuses = (message: string, ...[mesh, degree, boundaries]: Parameters<typeof follow>) =>
    assertThrows(() => follow(mesh, degree, boundaries)(0.1), Error, message);
  refuses(`Unknown boundary "left" in motion "follow-boundary". The mesh's boundaries: "xmin"`, square, 2, {
    left: shift,
  });
  refuses(`boundary "xmax" must be a list of 2 finite numbers`, square, 2, { xmax: ([x]) => [x, NaN] });
  refuses(`boundary "xmax" must be a list of 2 finite numbers`, square, 2, { xmax: ([x]) => [x] });
  refuses(`"ymax" pulls the fixed boundary "xm`, square, 2, { ymax: shift });
  refuses(`"top" pulls the fixed boundary "wall"`, await read(pipe), 2, { top: shift });
  refuses(`"xmax" and "ymax" disagree by 0.100 at X = (1, 1), t = 0.1`, square, 2, { xmax: shift, ymax: (X) => X });
  refuses("breaks periodicity", grid("triangle", 2, [false, true]), 2, { xmax: ([x, y], t) => [x + t * y, y] });
  assert([{}, { xmax: [1, 0] }, [shift], shift].every((given) => !followBoundary.options.boundaries.accepts(given)));
});
