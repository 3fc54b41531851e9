import { resolvePlugin, simulate } from "./mod.ts";
import { inverse, Matrix, solve } from "ml-matrix";
import { plots } from "./experiments/paper.ts";
import { specAt } from "./experiments/lib/plot.ts";
import { findPublished } from "./experiments/lib/published.ts";
import { asPublished } from "./experiments/as_published/choices.ts";
import { carryOut } from "./experiments/as_published/procedure.ts";
import { warpedTriangles } from "./experiments/as_published/triangles.ts";
const fn = (await resolvePlugin("basis", warpedTriangles({ degree: 2 }), {})).functions("triangle", 2);
for (const l of [4, 8]) {
  for (const c of [0, 3]) {
    const p = plots[5], ref = findPublished(p, p.curves[0], l);
    const pr = asPublished(specAt(p, plots[3].curves[c], l), ref);
    const r = await simulate({ ...pr.spec, threads: 1 }),
      g = r.snapshot.groups[0],
      { points, weights: w } = pr.errorRule;
    const V = new Matrix(points.map((r) => fn.evaluate(r).values)),
      Vn = new Matrix(fn.nodes.map((r) => fn.evaluate(r).values)),
      I = V.mmul(inverse(Vn));
    const G = (d) => V.transpose().mmul(Matrix.diag(d.map((x, i) => x * w[i]))).mmul(V),
      M = G(w.map(() => 1)),
      P = inverse(M).mmul(V.transpose()).mmul(Matrix.diag(w));
    const out = {};
    const ex = (pos, i) => pr.spec.exact(pos.map((x) => x[i]), 1.5).p;
    const col = Matrix.columnVector;
    for (let k = 0; k < g.count; k++) {
      const a = g.at(points)(k),
        n = g.at(fn.nodes)(k),
        J = [...g.jacobianAt(points)(k)],
        q = [...a.fields[0]],
        e = q.map((_, i) => ex(a.position, i));
      const add = (name, u, v) =>
        out[name] = (out[name] ?? 0) + w.reduce((s, x, i) => s + x * J[i] * (u[i] - v[i]) ** 2, 0);
      add("plain", q, e);
      add("interp", q, I.mmul(col(fn.nodes.map((_, i) => ex(n.position, i)))).to1DArray());
      add("proj", q, V.mmul(P).mmul(col(e)).to1DArray());
      const qc = P.mmul(col(q));
      const U = c == 0 ? solve(G(J.map((x) => 1 / x)), M.mmul(qc)) : solve(M, G(J).mmul(qc));
      add("U/J", V.mmul(U).to1DArray().map((x, i) => x / J[i]), e);
      add("exactRecover", V.mmul(solve(G(J), M.mmul(U))).to1DArray(), e);
      add("wadgRecover", V.mmul(solve(M, G(J.map((x) => 1 / x)).mmul(U))).to1DArray(), e);
    }
    console.log(
      l,
      c,
      Object.entries(out).map(([k, v]) => k + " " + (Math.sqrt(v) / ref.published).toFixed(4)).join("  "),
    );
  }
}
for (const l of [4, 8]) {
  const p = plots[9], ref = findPublished(p, p.curves[3], l);
  const pr = asPublished(specAt(p, p.curves[3], l), ref);
  for (const [f, first] of [[1, 1], [1, 0], [.5, 1]]) {
    if (l == 8 && f != 1) continue;
    const step = pr.firstStep * f;
    const m = await carryOut({ spec: { ...pr.spec, threads: 1, time: { end: 1.5, step } }, firstStep: first && step });
    console.log(l, f, first, m.energyChange, m.energyChange / ref.published);
  }
}
