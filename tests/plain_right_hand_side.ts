// @ts-nocheck: it reads the engine's tables as plain data.
// The right-hand side in plain loops, with quadrature in every cell. It shares only the reference operators with the
// engine: it has its own metric terms and flux, and finds neighbours by their positions.
import { Workspace } from "../core/algebra/workspace.ts";
import { eachCell } from "../core/problem/cell_walks.ts";

const work = new Workspace();
const apply = (operator, x) => [...work.reset().apply(operator, Float64Array.from(x))];
const total = (terms) => terms.map(([operator, x]) => apply(operator, x)).reduce((a, b) => a.map((x, i) => x + b[i]));
const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const column = (arrays, i) => arrays.map((values) => values[i]);
const transposed = (rows) => rows[0].map((_, i) => column(rows, i));

/** The normal to some tangents, with the length of what they span. */
function normalTo([a, b]) {
  return b ? [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]) : [a[1], -a[0]];
}

/** `(Σ C_i A_i + g) v` for acoustics with c = 1. */
const A = (C, g, [p, ...u]) => [dot(C, u) + g * p, ...u.map((x, i) => C[i] * p + g * x)];

/** For each face point of a cell: where it is, its fields and its metric terms. */
function facePointsOf({ element, q, x, X, velocity }) {
  return element.faceSets.map(({ V, tangents, points }) => {
    const at = (operator, arrays) => transposed(arrays.map((values) => apply(operator, values)));
    const [state, position, speed] = [q, X, velocity].map((arrays) => at(V, arrays));
    const [now, rest] = [x, X].map((axes) => tangents.map((tangent) => at(tangent, axes)));
    return points.map((_, i) => {
      const C = normalTo(column(now, i));
      const restArea = Math.hypot(...normalTo(column(rest, i)));
      const key = position[i].map((c) => Math.round(c * 1e7 + 0.123)).join();
      return { key, q: state[i], C, g: -dot(C, speed[i]), restArea };
    });
  });
}

/** The penalty flux. Where there is no neighbour, a rigid wall at rest mirrors the normal velocity. */
function penaltyFlux(point, byKey) {
  const { q, C, g, restArea } = point;
  const [p, ...u] = q;
  const outer = byKey.get(point.key).find((other) => other !== point)?.q ??
    [p, ...u.map((x, i) => x - 2 * dot(C, u) * C[i] / dot(C, C))];
  const penalty = A(C, g, A(C, g, outer.map((x, f) => x - q[f])));
  return A(C, g, outer).map((x, f) => x - penalty[f] / restArea);
}

function ratesOf({ element, q, x, velocity, faces }, byKey) {
  const { volume: { V, D, P, minusS }, faceSets, finish, dimension: d } = element;
  const at = (operator, arrays) => transposed(arrays.map((values) => apply(operator, values)));
  const F = D.map((Dj) => at(Dj, x));
  const speeds = at(V, velocity);
  const C = D.map((_, j) =>
    speeds.map((_, i) =>
      d === 2 ? normalTo([F[1 - j][i]]).map((c) => j ? -c : c) : normalTo([F[(j + 1) % 3][i], F[(j + 2) % 3][i]])
    )
  );
  const g = C.map((rows) => rows.map((row, i) => -dot(row, speeds[i])));
  const swept = faceSets.map(({ L }, k) => [L, faces[k].map((point) => point.g)]);
  const div = apply(finish, total([...swept, ...minusS.map((S, j) => [S, g[j]])]));

  const Vq = at(V, q);
  const Dq = D.map((Dj) => at(Dj, q));
  const Vdiv = apply(V, div);
  const dU = q.map((_, f) => {
    const strong = Vq.map((state, i) =>
      Vdiv[i] * state[f] + dot(C.map((rows, j) => A(rows[i], g[j][i], Dq[j][i])[f]), [1, 1, 1])
    );
    const weak = minusS.map((S, j) => [S, Vq.map((state, i) => A(C[j][i], g[j][i], state)[f])]);
    const lifted = faceSets.map(({ L }, k) => [L, faces[k].map((point) => penaltyFlux(point, byKey)[f])]);
    return apply(finish, total([[P, strong], ...weak, ...lifted])).map((rate) => -rate / 2);
  });
  return { dU, dJ: div.map((rate) => -rate) };
}

/** For each cell, `dU/dt` and `dJ/dt` of acoustics with the weight-adjusted inverse, on the mesh as it now is. */
export function plainRates(problem) {
  const found = [];
  eachCell(problem, (cells, slot) => {
    const { element, element: { volume: { V, P }, finish } } = cells;
    const copies = (arrays) => arrays.map((values) => [...values]);
    const { x, X, velocity } = problem.mesh.cell(problem.work, cells, slot);
    const J = apply(V, problem.mesh.schemeJacobian(problem.work, cells, slot));
    const q = cells.tables.U.read(problem.work, slot)
      .map((U) => apply(finish, apply(P, apply(V, U).map((value, i) => value / J[i]))));
    const moving = velocity.length ? copies(velocity) : x.map((axis) => [...axis].fill(0));
    const cell = { cells, slot, element, q, x: copies(x), X: copies(X), velocity: moving };
    found.push({ ...cell, faces: facePointsOf(cell) });
  });
  const byKey = Map.groupBy(found.flatMap(({ faces }) => faces.flat()), ({ key }) => key);
  return found.map((cell) => ({ cells: cell.cells, slot: cell.slot, ...ratesOf(cell, byKey) }));
}
