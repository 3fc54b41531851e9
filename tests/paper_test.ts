/** The shipped experiments against experiments/data/paper_values.csv and against theory. */
import { assert, assertAlmostEquals, assertEquals, assertGreater, assertLess, assertNotEquals } from "@std/assert";
import { pathToFileURL } from "node:url";
import { openCache, solverHash } from "../experiments/lib/cache.ts";
import { measure } from "../experiments/lib/measure.ts";
import { override, runExperiment } from "../experiments/lib/mod.ts";
import { titleOf } from "../experiments/lib/plot.ts";
import { runPlot } from "../experiments/lib/points.ts";
import { boundsOf, findPublished, PUBLISHED } from "../experiments/lib/published.ts";
import { reportPage } from "../experiments/lib/report.ts";
import { plots } from "../experiments/paper.ts";
import { experiment as relaxation } from "../experiments/relaxation.ts";
import { standingWave } from "../experiments/standing_wave.ts";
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
  const point = { plot: 5, degree: 3, mass: "weight-adjusted", cells: 4, spans: 1, published: 30 };
  assertEquals(boundsOf({ ...point, independent: 100 }), [97, 103]);
  assertEquals(boundsOf({ ...point, degree: 4, independent: 100 }), [70, 130]);
  assertEquals(boundsOf({ ...point, plot: 17, degree: 4, independent: 100 }), [97, 103]);
  assertEquals(boundsOf(point), [10, 90]);
  assertEquals(boundsOf({ ...point, plot: 12 }), [3, 300]);
});

for (const plot of plots) {
  Deno.test(`${titleOf(plot)}: the coarsest mesh of every curve is within bounds`, async () => {
    for (const point of await runPlot({ ...plot, levels: plot.levels.slice(0, 1) }, {}, store)) {
      assertEquals(point.check, "pass", JSON.stringify(point));
    }
  });
}

Deno.test("plot 1 is within 0.1% of the paper down to 1e-9", async () => {
  const points = (await runPlot(plots[0], {}, store)).filter(({ published }) => published! >= 1e-9);
  assertEquals(points.length, 9);
  for (const { value, published } of points) assertAlmostEquals(value / published!, 1, 1e-3);
});

Deno.test("a wrong value is a miss, and the report shows it", async () => {
  const plot = { ...plots[0], levels: [2] },
    points = await runPlot({ ...plot, spec: override(plot.spec, { end: 0.25 }) });
  assertEquals(points.map(({ check }) => check), ["MISS", "MISS", "MISS", "pass"]);
  const outcomes = [{ plot: { ...plot, name: "<b>" }, points }], files = new Map([["plot-01.svg", "<svg/>"]]);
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
      const path = `${directory}/points.json`, spec = override(standingWave(1), { cells: [2], end: 0.1 });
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
      for (const path of ["mod.ts", "deno.lock", "core/a/b.ts", "plugins/flux/c.ts", "experiments/d.ts"]) {
        assertNotEquals(hash, hash = await hashWith(path), path);
      }
      assertEquals(await hashWith("docs/paper.md"), hash);
    }),
);
