/**
 * Every plot and picture of the paper, in one HTML report. Each point is computed as published, and with the default
 * scheme. Finished points are kept, so an interrupted run goes on.
 *
 *     deno task paper
 *     deno task paper --levels 2 --out out/preview
 */
import { UNEXPLAINED } from "./as_published/causes.ts";
import { experiment as pulse } from "./gaussian_pulse.ts";
import { openCache, solverHash } from "./lib/cache.ts";
import { defineExperiment, full, main, out, type Plot, type Session } from "./lib/mod.ts";
import { type Gallery, reportPage } from "./lib/report.ts";
import { levels, type Outcome, runPlots, studioOf } from "./lib/study.ts";
import { study as meshMotion } from "./mesh_motion_energy.ts";
import { study as splines } from "./splines.ts";
import { study as convergence } from "./standing_wave_convergence.ts";
import { study as energy } from "./standing_wave_energy.ts";
import { study as waveJump } from "./wave_jump.ts";

const studies = [meshMotion, energy, convergence, waveJump, splines];

export const plots: Plot[] = studies.flatMap(({ plots }) => plots).filter(({ number }) => number)
  .sort((a, b) => a.number! - b.number!);

const galleries: Gallery[] = [
  {
    title: "The Gaussian pulse",
    text: "The pressure on a moving and a static mesh, and their difference.",
    files: /^pulse-/,
  },
  {
    title: "The moving mesh",
    text: "The mesh that carries the pulse, and the pulse on it.",
    files: /^mesh-|^pulse\.gif/,
  },
  { title: "The jump", text: "Only the flux matters: the two mass inverses give the same picture.", files: /^jump-/ },
  { title: "B-spline bases", text: "The functions on one patch with open uniform knots.", files: /^bsplines-/ },
];

async function drawPictures(session: Session<unknown>): Promise<void> {
  const studio = studioOf(session);
  await pulse.run({ ...session, ...studio, overrides: {}, configure: (spec) => spec });
  for (const { pictures } of studies) await pictures?.(studio);
}

function tally(outcomes: readonly Outcome[]) {
  const points = outcomes.flatMap(({ plot, points }) => points.map((point) => ({ plot: plot.number, ...point })));
  const misses = points.filter(({ check }) => check === "MISS");
  const passed = points.filter(({ check }) => check === "pass").length;
  const compared = points.filter(({ asPublishedRatio }) => asPublishedRatio !== undefined);
  const unmatched = compared.filter(({ cause }) => cause)
    .map(({ plot, mass, degree, h, asPublishedRatio, cause }) => ({ plot, mass, degree, h, asPublishedRatio, cause }));
  const counts = {
    points: points.length,
    passed,
    missed: misses.length,
    withoutBound: points.length - passed - misses.length,
    comparedAsPublished: compared.length,
    withinOnePercent: compared.length - unmatched.length,
    unexplained: unmatched.filter(({ cause }) => cause === UNEXPLAINED).length,
  };
  return { counts, misses, unmatched };
}

export const experiment = defineExperiment({
  title: "The paper, reproduced",
  flags: { levels, full: { ...full, help: "run every mesh, as is done without --levels" }, out },
  defaults: { out: "out/paper" },
  without: ["shape", "cells", "basis", "spans", "boundary", "equation", "output", "mpi"],
  async run(session) {
    const started = performance.now();
    const { flags, overrides, plugins } = session;
    const files = new Map<string, string | Uint8Array>();
    const save: typeof session.save = (name, make) =>
      session.save(name, async () => files.set(name, await make()).get(name)!);
    // A plugin's file may import anything, so no hash would prove it unchanged.
    const cache = plugins.length ? undefined : await openCache(`${flags.out}/points.json`, await solverHash());
    const scope = { full: !flags.levels, ...flags, asPublished: true };
    const outcomes = await runPlots(plots, { flags: scope, overrides, save }, cache);
    await drawPictures({ ...session, save });
    const { counts, misses, unmatched } = tally(outcomes);
    const summary = {
      ...counts,
      runsReused: cache?.reused.size ?? 0,
      seconds: Math.round((performance.now() - started) / 1000),
    };
    await session.save("report.html", () => reportPage({ summary, outcomes, galleries, files }));
    return {
      report: `${flags.out}/report.html`,
      ...summary,
      misses: misses.length ? misses : undefined,
      unmatched: unmatched.length ? unmatched : undefined,
    };
  },
});

if (import.meta.main) await main(experiment);
