import { assert, assertAlmostEquals, assertEquals, assertGreater, assertThrows } from "@std/assert";
import { type Mesh, type Point, type Shape, simulate } from "../mod.ts";
import { assertContinuous, assertNear, follow, grid, SHAPES, withBoundaries } from "./follow_boundary_support.ts";

const shift = ([x, ...rest]: Point, t: number) => [x + t, ...rest];
const bulge = ([x, ...rest]: Point, t: number) => [x + t * rest.reduce((all, y) => all * (1 - y * y), 1), ...rest];
const within = (half: number, coordinates: Point) => coordinates.every((x) => Math.abs(x) <= half + 1e-12);

Deno.test("inner walls: a moving one takes the cells on both its sides along", () => {
  for (const shape of ["line", ...SHAPES] as Shape[]) {
    const mesh = withBoundaries(grid(shape, 4), { piston: ([x]) => x === 0 });
    for (const { X: [x, ...rest], ...now } of follow(mesh, 1, { piston: shift })(0.2).nodes) {
      assertNear(now.x, [x + 0.2 * (1 - Math.abs(x)), ...rest]);
    }
    const { nodes } = follow(mesh, 3, { piston: bulge })(0.2);
    for (const { X, x } of nodes) if (Math.abs(X[0]) < 1e-12) assertNear(x, bulge(X, 0.2));
    assertContinuous(nodes);
  }
});

Deno.test("inner walls: a fixed one stays, unless it has no condition", () => {
  for (const shape of SHAPES) {
    const isDesk = ([x, ...rest]: Point) => Math.abs(x) < 1e-12 && within(0.5, rest);
    const mesh = withBoundaries(grid(shape, 4), { desk: isDesk });
    const onDesk = (ignore?: string[]) =>
      follow(mesh, 2, { xmax: shift }, { ignore })(0.2).nodes.filter(({ X }) => isDesk(X));
    assertGreater(onDesk().length, 0);
    for (const { X, x } of onDesk()) assertEquals(x, X);
    for (const { X, x } of onDesk(["desk"])) assertNear(x, shift(X, 0.1));
  }
});

Deno.test("inner walls: a fixed one shields the cells behind it from the reach", () => {
  const mesh = withBoundaries(grid("triangle", 4), { screen: ([x]) => x === 0 });
  const { nodes } = follow(mesh, 1, { xmax: shift }, { reach: 9, subset: true })(0.1);
  assertEquals(nodes.length, 16 * 3);
  for (const { X: [x, y], ...now } of nodes) assertNear(now.x, [1.1 * x, y]);
});

Deno.test("inner walls: a piston slides along a fixed one, whose open edges stay", () => {
  for (const shape of SHAPES) {
    const isVane = ([x, y, ...rest]: Point) => Math.abs(y) < 1e-12 && x > -0.5 - 1e-12 && within(0.5, rest);
    const mesh = withBoundaries(grid(shape, 4), { vane: isVane });
    const onVane = follow(mesh, 2, { xmax: shift })(0.1).nodes.filter(({ X }) => isVane(X));
    for (const { X, x } of onVane) {
      assertNear(x.slice(1), X.slice(1));
      if (X[0] < -0.49) assertEquals(x, X);
    }
    assert(onVane.some(({ X, x }) => X[0] === 0.5 && x[0] > 0.51));
    const sideways = follow(mesh, 2, { xmax: (X, t) => X.with(1, X[1] + bulge(X, t)[0] - X[0]) });
    assertThrows(() => sideways(0.1), Error, 'pulls the fixed boundary "vane"');
  }
});

/** A piston in the side x = 1, from −½ to ½. In 3D it reaches the walls at z = ±1, and slides along them. */
function baffled(shape: Shape): Mesh {
  const mesh = grid(shape, shape.endsWith("hedron") ? [2, 8, 1] : [2, 8]);
  return withBoundaries(mesh, { cone: ([x, y]) => x === 1 && within(0.5, [y]) });
}

Deno.test("surround: a flat piston fades into its baffle, and still slides along other walls", () => {
  for (const shape of SHAPES) {
    assertThrows(() => follow(baffled(shape), 3, { cone: shift })(0.1), Error, "give it a surround");
    const warn = (message: string) => assert(false, message);
    const { nodes, least } = follow(baffled(shape), 3, { cone: { position: shift, surround: 0.25 } }, { warn })(0.1);
    for (const { X, x, velocity } of nodes.filter(({ X }) => X[0] > 1 - 1e-12)) {
      const s = Math.max(0, Math.min(1, (0.5 - Math.abs(X[1])) / 0.25));
      assertNear(x, shift(X, 0.1 * s * s * (3 - 2 * s)));
      assertAlmostEquals(velocity[0], s * s * (3 - 2 * s), 1e-11);
    }
    assertContinuous(nodes);
    assertGreater(least, 0);
  }
});

Deno.test("surround: a piston sweeps the area within the middle of its surround", async () => {
  const { volume } = await simulate({
    mesh: baffled("triangle"),
    basis: { type: "polynomial", degree: 3 },
    motion: {
      type: "follow-boundary",
      reach: 1.5,
      boundaries: { cone: { displacement: (_, t) => [t * t, 0], surround: 0.25 } },
    },
    boundaries: { default: "rigid" },
    time: { end: 0.1 },
    threads: 1,
  });
  assertAlmostEquals(volume, 4 + 0.75 * 0.01, 1e-12);
});

Deno.test("surround: a frame holds it at a corner, and unsound ones are told", () => {
  const square = grid("quadrilateral", 4);
  const { nodes } = follow(square, 2, { xmax: { position: shift, surround: 0.5, frame: ["ymax"] } })(0.1);
  for (const { X, x } of nodes.filter(({ X }) => X[0] === 1)) {
    assertNear(x, shift(X, X[1] === 1 ? 0 : X[1] === 0.75 ? 0.05 : 0.1));
  }
  const refuses = (message: string, xmax: object) => assertThrows(() => follow(square, 2, { xmax }), Error, message);
  refuses("nothing to hold it", { position: shift, surround: 0.5 });
  refuses('Unknown boundary "top"', { position: shift, surround: 0.5, frame: ["top"] });
  refuses("Make it narrower", { position: shift, surround: 3, frame: ["ymin", "ymax"] });
  refuses('either "position" or "displacement"', { surround: 0.5 });
  refuses('no "surround"', { position: shift, frame: ["ymax"] });
  refuses("surround", { position: shift, suround: 0.5 });
  const warnings: string[] = [];
  follow(baffled("triangle"), 3, { cone: { position: shift, surround: 0.05 } }, { warn: (w) => warnings.push(w) });
  assertEquals(warnings.map((warning) => warning.includes("Refine the mesh at the rim")), [true]);
});
