/** The shipped experiments against experiments/data/paper_values.csv and against theory. */
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertNotEquals,
  assertStringIncludes,
} from "@std/assert";
import { pathToFileURL } from "node:url";
import { causeOf } from "../experiments/as_published/causes.ts";
import { unscaledPenalty } from "../experiments/as_published/flux.ts";
import { lineRule } from "../experiments/as_published/rules.ts";
import { projectedSplines } from "../experiments/as_published/splines.ts";
import { warpedTriangles } from "../experiments/as_published/triangles.ts";
import { openCache, solverHash } from "../experiments/lib/cache.ts";
import { dormandPrince } from "../experiments/lib/dormand_prince.ts";
import { measure } from "../experiments/lib/measure.ts";
import { override, runExperiment } from "../experiments/lib/mod.ts";
import { titleOf } from "../experiments/lib/plot.ts";
import { runPlot } from "../experiments/lib/points.ts";
import { boundsOf, findPublished, PUBLISHED } from "../experiments/lib/published.ts";
import { reportPage } from "../experiments/lib/report.ts";
import { plots } from "../experiments/paper.ts";
import { experiment as relaxation } from "../experiments/relaxation.ts";
import { standingWave } from "../experiments/standing_wave.ts";
import { checkBasis, checkFlux, resolvePlugin } from "../mod.ts";
import { allowed, inTempDirectory } from "./support.ts";

const store = new Map();

Deno.test("the studies hold each of the 256 published points once", () => {
  const found = plots.flatMap((plot) =>
    plot.curves.flatMap((curve) => plot.levels.map((level) => findPublished(plot, curve, level)))
  );
  assertEquals(found.length, 256);
  assertEquals(found, [...PUBLISHED]);
});

Deno.test("the bounds are 3% or 30% of the independent value, or a factor of 3 or 10 of the published one", () => {
  const point = {
    ...PUBLISHED[0],
    independent: undefined,
    plot: 5,
    degree: 3,
    mass: "weight-adjusted",
    cells: 4,
    spans: 1,
    published: 30,
  };
  assertEquals(boundsOf({ ...point, independent: 100 }), [97, 103]);
  assertEquals(boundsOf({ ...point, degree: 4, independent: 100 }), [70, 130]);
  assertEquals(boundsOf({ ...point, plot: 17, degree: 4, independent: 100 }), [97, 103]);
  assertEquals(boundsOf(point), [10, 90]);
  assertEquals(boundsOf({ ...point, plot: 12 }), [3, 300]);
});

/** The curves whose coarsest point is not within 1% of the paper's, by plot, mass inverse and degree. */
const CAUSES: Record<string, string> = {
  "6 weight-adjusted 2": "unexplained",
};

for (const plot of plots) {
  Deno.test(`${titleOf(plot)}: on the coarsest mesh, each curve is in bounds, and matches as published`, async () => {
    const coarsest = { ...plot, levels: plot.levels.slice(0, 1) };
    for (const point of await runPlot(coarsest, { asPublished: true, threads: 1 }, store)) {
      const shown = JSON.stringify(point);
      const cause = CAUSES[`${plot.number} ${point.mass} ${point.degree}`];
      assertEquals([point.check, point.cause], ["pass", cause], shown);
      if (point.published! <= 1e-11) assertLess(point.asPublished!, 1e-11, shown);
      else assertAlmostEquals(point.asPublished! / point.published!, 1, cause ? 0.05 : 0.01, shown);
    }
  });
}

Deno.test("a cause is named only for a value that shows its signs", () => {
  const point = PUBLISHED.find(({ plot, degree, spans }) => plot === 15 && degree === 2 && spans === 4)!;
  const causeAt = (ratio: number, changes = {}) => causeOf({ ...point, ...changes }, ratio * point.published!);
  assertEquals([causeAt(1.009), causeAt(1.011), causeAt(0.2)], [undefined, "unexplained", "unexplained"]);
  assertStringIncludes(causeAt(0.1)!, "exponent");
  assertEquals(causeAt(0.1, { degree: 3 }), "unexplained");
  assertStringIncludes(causeOf({ ...point, published: 1.1e-11 }, 1.12e-11)!, "round-off");
  assertEquals(causeOf({ ...point, published: 1.1e-11 }, 1.2e-11), "unexplained");
});

Deno.test("the published flux and triangles keep the contracts of their slots", async () => {
  await checkFlux(unscaledPenalty());
  for (const degree of [2, 3, 4]) await checkBasis(warpedTriangles({ degree }));
});

Deno.test("a projected derivative differs from the true one by what is orthogonal to the splines", async () => {
  const options = { degree: 2, spans: 3 };
  const [plain, projected] = await Promise.all(
    [{ type: "bspline", ...options }, projectedSplines(options)].map(async (choice) =>
      (await resolvePlugin("basis", choice, {})).functions("line", options.degree)
    ),
  );
  const { points, weights } = lineRule(3, options.spans);
  const products = new Float64Array(plain.size ** 2);
  let largest = 0;
  points.forEach((r, point) => {
    const { first = 0, values, derivatives: [slopes] } = plain.evaluate(r);
    projected.evaluate(r).derivatives[0].forEach((slope, k) => {
      const difference = slope - (slopes[k - first] ?? 0);
      largest = Math.max(largest, Math.abs(difference));
      values.forEach((value, i) => products[k * plain.size + first + i] += weights[point] * value * difference);
    });
  });
  assertGreater(largest, 0.01);
  for (const product of products) assertAlmostEquals(product, 0, 1e-13);
});

Deno.test("the studies' stepper has order 8, and is stable up to its radius", () => {
  /** Takes steps of `y' = f(y, t)`, from `y = (1, 0)`. */
  function solve(f: (y: Float64Array, t: number) => number[], dt: number, steps: number) {
    const state = Float64Array.of(1, 0);
    const residual = new Float64Array(2);
    const stage = (t: number, _a: number, h: number) => residual.set(f(state, t).map((rate) => h * rate));
    const advance = dormandPrince.bind({ state, residual, stage, energy: () => NaN, energyRate: () => NaN });
    for (let k = 0; k < steps; k++) advance(k * dt, dt);
    return state;
  }
  // The solution is (cos t², sin t²).
  const errorWith = (steps: number) => {
    const [x, y] = solve(([x, y], t) => [-2 * t * y, 2 * t * x], 2 / steps, steps);
    return Math.hypot(x - Math.cos(4), y - Math.sin(4));
  };
  assertAlmostEquals(Math.log2(errorWith(8) / errorWith(16)), 8, 0.3);
  for (let angle = Math.PI / 2; angle <= Math.PI; angle += 0.05) {
    const turn = (
      [x, y]: Float64Array,
    ) => [Math.cos(angle) * x - Math.sin(angle) * y, Math.sin(angle) * x + Math.cos(angle) * y];
    assertLess(Math.hypot(...solve(turn, dormandPrince.stabilityRadius, 1)), 1);
  }
});

Deno.test("plot 1 is within 0.1% of the paper down to 1e-9", async () => {
  const points = (await runPlot(plots[0], {}, store)).filter(({ published }) => published! >= 1e-9);
  assertEquals(points.length, 9);
  for (const { value, published } of points) assertAlmostEquals(value / published!, 1, 1e-3);
});

Deno.test("a wrong value is a miss, and the report shows it", async () => {
  const plot = { ...plots[0], levels: [2] };
  const points = await runPlot({ ...plot, spec: override(plot.spec, { end: 0.25 }) });
  assertEquals(points.map(({ check }) => check), ["MISS", "MISS", "MISS", "pass"]);
  const outcomes = [{ plot: { ...plot, name: "<b>" }, points }];
  const files = new Map([["plot-01.svg", "<svg/>"]]);
  const page = reportPage({ summary: {}, outcomes, galleries: [], files });
  assertEquals(page.match(/<tr class="miss">/g)?.length, 3);
  assert(page.includes("Plot 1. &#60;b&#62;") && !/src="(?!data:)/.test(page));
});

Deno.test("the relaxation experiment keeps the energy, the end time and the fourth order", async () => {
  const { runs } = await runExperiment(relaxation, ["--cells", "2", "--end", "0.5"]);
  const relaxed = runs.filter(({ stepper }) => stepper === "relaxation");
  for (const { energyChange, endTime } of relaxed) {
    assertLess(Math.abs(energyChange), 1e-12);
    assertEquals(endTime, 0.5);
  }
  assertGreater(relaxed.at(-1)!.order!, 3.5);
});

const withFiles = { ignore: !allowed("read", "write") };

Deno.test(
  "a kept point is reused only for the same spec and solver, from an intact file",
  withFiles,
  () =>
    inTempDirectory(async (directory) => {
      const path = `${directory}/points.json`;
      const spec = override(standingWave(1), { cells: [2], end: 0.1 });
      async function reused(solver: string, wanted = spec): Promise<number> {
        const cache = await openCache(path, solver);
        await measure(wanted, cache, "");
        return cache.reused.size;
      }
      assertEquals([await reused("a"), await reused("a"), await reused("b"), await reused("b")], [0, 1, 0, 1]);
      assertEquals(await reused("b", override(spec, { tau: 2 })), 0);
      assertEquals(await reused("b", { ...spec, exact: () => ({ p: 1 }) }), 0);
      for (
        const damage of [(text: string) => text.slice(0, 50), (text: string) => text.replace('"steps":', '"steps":1')]
      ) {
        await Deno.writeTextFile(path, damage(await Deno.readTextFile(path)));
        assertEquals([await reused("b"), await reused("b")], [0, 1]);
      }
    }),
);

Deno.test(
  "the solver's hash follows its source and the experiments' scripts, not the manual",
  withFiles,
  () =>
    inTempDirectory(async (directory) => {
      async function hashWith(path: string): Promise<string> {
        await Deno.mkdir(`${directory}/${path.replace(/[^/]*$/, "")}`, { recursive: true });
        await Deno.writeTextFile(`${directory}/${path}`, "more", { append: true });
        return await solverHash(new URL(`${pathToFileURL(directory)}/`));
      }
      let hash = await hashWith("mod.ts");
      for (
        const path of [
          "mod.ts",
          "deno.lock",
          "core/a/b.ts",
          "plugins/flux/c.ts",
          "experiments/d.ts",
          "experiments/as_published/e.ts",
          "experiments/data/triangle_rules.csv",
        ]
      ) {
        assertNotEquals(hash, hash = await hashWith(path), path);
      }
      assertEquals(await hashWith("docs/paper.md"), hash);
    }),
);
