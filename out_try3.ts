import { plots } from "./experiments/paper.ts";
import { specAt } from "./experiments/lib/plot.ts";
import { simulate } from "./mod.ts";
import { projectedSplines } from "./experiments/as_published/splines.ts";
for (const N of [2, 4]) {
  for (
    const b of [{ type: "bspline", degree: N, spans: 16 }, {
      type: "bspline",
      degree: N,
      spans: 16,
      gaussPoints: N + 3,
    }, projectedSplines({ degree: N, spans: 16 })]
  ) {
    const p = plots[14];
    const s = { ...p.spec, basis: b, time: { end: 0.02, step: 0.001 } };
    const t = performance.now();
    const r = await simulate({ ...s, threads: 1 });
    console.log(N, r.steps, "stepping", r.seconds.toFixed(2), "all", ((performance.now() - t) / 1000).toFixed(2));
  }
}
