// @ts-nocheck: the values are wrong on purpose.
// A misspelt member of a plugin's value gets a warning, and a key of the plugin's own gets none.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { register, resolvePlugin, simulate } from "../mod.ts";

const box = { type: "box", shape: "line", cells: 2 };
const polynomial = { type: "polynomial", degree: 2 };
const advection = { fields: ["u"], matrices: [[[1]]] };
const outflow = { close: (face) => face.upwind(face.inner.scale(0)) };

async function warningsOf(change) {
  const spec = { mesh: box, basis: polynomial, boundaries: { default: "absorbing" }, time: { end: 0.01 }, ...change };
  return (await simulate({ ...spec, engine: "reference" }, { onWarning() {} })).warnings;
}

Deno.test("a near miss of a member reaches the run's warnings, with the remedy", async () => {
  const mesh = await resolvePlugin("mesh", box, {});
  const basis = await resolvePlugin("basis", polynomial, {});
  class Still {
    position(X) {
      return X;
    }
    velocities() {
      return [0];
    }
  }
  const misspelt = register("equation", {
    name: "misspelt",
    description: "",
    options: {},
    create: () => ({ ...advection, sources: [1] }),
  });
  const cases = [
    [{ equation: { ...advection, scale: [2] } }, "scale", "scales"],
    [{ equation: { ...advection, sclaes: [2] } }, "sclaes", "scales"],
    [{ equation: misspelt() }, "sources", "source"],
    [
      { mesh: { ...mesh, build: () => ({ ...mesh.build(), periodic: undefined, periodics: [] }) } },
      "periodics",
      "periodic",
    ],
    [{ basis: { ...basis, gaussPoints: undefined, gauss_points: 5 } }, "gauss_points", "gaussPoints"],
    [{ motion: new Still() }, "velocities", "velocity"],
    [{ motion: { shapes: () => [], directions: () => [], rate: () => [] } }, "rate", "rates"],
    [{ boundaries: { default: { ...outflow, subSonic: true } } }, "subSonic", "subsonic"],
    [{ outputs: [{ evrey: 0.1, open: () => ({ write() {} }) }] }, "evrey", "every"],
    [{ outputs: [{ open: () => ({ write() {}, closes() {} }) }] }, "closes", "close"],
  ];
  for (const [change, key, member] of cases) {
    const warnings = await warningsOf(change);
    assertEquals(warnings.length, 1, key);
    assertStringIncludes(warnings[0], `the key "${key}"`);
    assertStringIncludes(warnings[0], `If you meant "${member}", rename it`);
  }
});

Deno.test("a near miss inside a boundary's data is found", async () => {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  await resolvePlugin("boundary", { ...outflow, data: { counts: 1, at: () => [0] } }, { warn });
  assertEquals(warnings.length, 1);
  assertStringIncludes(warnings[0], 'in its "data", has the key "counts"');
});

Deno.test("deliberate extra keys get no warning", async () => {
  const warnings = await warningsOf({
    equation: { ...advection, speed: 1, name: "mine", scales: [2], scale: 2, _source: [1], field: "u" },
    motion: { position: (X) => X, rate: () => 3, amplitude: 0 },
    boundaries: { default: { ...outflow, date: "today", impedance: 2 } },
  });
  assertEquals(warnings, []);
});
