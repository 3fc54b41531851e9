/** The scheme in plain TypeScript, one cell at a time. Read this first; the fast engine is tested against it. */
import type { Term } from "../algebra/algebra.ts";
import { Workspace } from "../algebra/workspace.ts";
import type { FaceSet } from "../element/faces.ts";
import { faceMetrics, restArea, volumeMetrics, withPotentials } from "../geometry/metrics.ts";
import { pick, times } from "../lists.ts";
import type { OuterFace } from "../scheme/boundaries.ts";
import type { CreateEngine } from "./engine.ts";
import { type Group, LANES, planStorage } from "./storage.ts";

type Values = Float64Array;

export const createReferenceEngine: CreateEngine = (scheme, needs, boundary) => {
  const { bytes, place } = planStorage(needs), storage = place(new ArrayBuffer(bytes), 0), { groups } = storage;
  const { matrices } = scheme.physics.equation, work = new Workspace();
  const outerFaces = groups.map((_, g) => Map.groupBy(boundary.filter(({ group }) => group === g), ({ cell }) => cell));

  /** The first pass: `q` from `U` and `J`, and its values on the faces. */
  function writeTraces({ element, U, J, q, traces }: Group, cell: number): void {
    const fields = scheme.recovery(work.reset(), element, U.read(work, cell), J.read(work, cell)[0]);
    q.write(cell, fields);
    fields.forEach((field, f) => {
      for (const { V, offset } of element.faceSets) {
        work.apply(V, field).forEach((value, i) => traces.data[traces.index(cell, f) + (offset + i) * LANES] = value);
      }
    });
  }

  /**
   * The second pass:
   *
   *     div   = L g_n − Σ_j S_j g_j
   *     dJ/dt = −div
   *     dU/dt = ½ [ Σ_j S_j Â_j V q − P (Σ_j Â_j D_j q + (V div)(V q)) − L Â_n q* ]
   */
  function rightHandSide(group: Group, cell: number, outer: readonly OuterFace[]): { dU: Values[]; dJ: Values[] } {
    const { element } = group, { volume, faceSets, finish } = element, { V, D, P, minusS } = volume;
    const total = (terms: Term<Values>[], factor: number) => scale(work.apply(finish, work.sum(terms)), factor);
    const q = group.q.read(work.reset(), cell);
    const nodes = scheme.geometry.place(work, element, group.geometry.read(work, cell), storage.factors.read(work, 0));
    const placed = withPotentials(work, element, nodes);
    const { C, g } = volumeMetrics(work, volume, placed);
    const faces = faceSets.map((set) => ({ ...faceMetrics(work, set, placed), s0: restArea(work, set, nodes.X) }));

    const divergence = faceSets.map(({ L }, k): Term<Values> => [L, faces[k].g]);
    const dJ = total(divergence.concat(minusS.map((S, j) => [S, g[j]])), -1);

    const Vq = q.map((field) => work.apply(V, field)), VdJ = work.apply(V, dJ);
    const AVq = C.map((_, j) => timesA(C[j], g[j], Vq));
    const ADq = C.map((_, j) => timesA(C[j], g[j], q.map((field) => work.apply(D[j], field))));
    const flux = faceSets.map((set, k) => faceFlux(group, cell, set, [...faces[k].C, faces[k].g, faces[k].s0], outer));

    const dU = q.map((_, f) => {
      const strong = work.take(VdJ.length);
      for (let i = 0; i < strong.length; i++) strong[i] = -VdJ[i] * Vq[f][i];
      for (const term of ADq) for (let i = 0; i < strong.length; i++) strong[i] += term[f][i];
      const weak = minusS.map((S, j): Term<Values> => [S, AVq[j][f]]);
      return total(weak.concat([[P, strong]], faceSets.map(({ L }, k) => [L, flux[k][f]])), -0.5);
    });
    return { dU, dJ: [dJ] };
  }

  /** `Â v = Σ_i C_i A_i v + g v`, at each point. */
  function timesA(C: Values[], g: Values, v: Values[]): Values[] {
    return v.map((own, a) => {
      const result = work.take(g.length);
      for (let p = 0; p < g.length; p++) result[p] = g[p] * own[p];
      for (let i = 0; i < C.length; i++) {
        for (let b = 0; b < v.length; b++) {
          const entry = matrices[i][a][b];
          if (entry) { for (let p = 0; p < g.length; p++) result[p] += C[i][p] * entry * v[b][p]; }
        }
      }
      return result;
    });
  }

  /** `Â_n q*` on a set of faces: from the flux between cells, and from the condition on a boundary. */
  function faceFlux(
    group: Group,
    cell: number,
    set: FaceSet,
    metrics: Values[],
    outer: readonly OuterFace[],
  ): Values[] {
    const { traces, neighbours, element } = group, count = set.points.length;
    const inner = times(traces.arrays, () => work.take(count)), across = times(traces.arrays, () => work.take(count));
    for (let i = 0; i < count; i++) {
      const point = (set.offset + i) * LANES, neighbour = neighbours.data[neighbours.index(cell) + point];
      for (let f = 0; f < traces.arrays; f++) {
        inner[f][i] = traces.data[traces.index(cell, f) + point];
        across[f][i] = storage.traces[neighbour + f * traces.size * LANES];
      }
    }
    const flux = work.map(scheme.flux, [...inner, ...metrics, ...across]);
    for (const { face, condition, offset } of outer.filter(({ face }) => element.faces[face].set === set)) {
      const { places } = element.faces[face], width = condition.boundary.data?.count ?? 0;
      const data = times(width, (k) => pick(storage.boundaryData, places.map((_, i) => offset + i * width + k)));
      const closed = work.map(condition.formula, [...[...inner, ...metrics].map((x) => pick(x, places)), ...data]);
      closed.forEach((values, f) => places.forEach((place, i) => flux[f][place] = values[i]));
    }
    return flux;
  }

  function recoverAll(): void {
    for (const group of groups) for (let cell = 0; cell < group.count; cell++) writeTraces(group, cell);
  }

  return {
    storage,
    bytes,
    prepare() {},
    recover: (only) => only ? writeTraces(groups[only.group], only.cell) : recoverAll(),
    stage(a, dt, b) {
      work.alarm = false;
      recoverAll();
      groups.forEach((group, g) => {
        for (let cell = 0; cell < group.count; cell++) {
          const rates = rightHandSide(group, cell, outerFaces[g].get(cell) ?? []);
          for (const [y, r, f] of [[group.U, group.dU, rates.dU], [group.J, group.dJ, rates.dJ]] as const) {
            f.forEach((rate, field) => {
              for (let i = 0, at = y.index(cell, field); i < rate.length; i++, at += LANES) {
                r.data[at] = a * r.data[at] + dt * rate[i];
                y.data[at] += b * r.data[at];
              }
            });
          }
        }
      });
      return !work.alarm;
    },
    startThreads: () => Promise.resolve(1),
    stopThreads() {},
  };
};

function scale(values: Values, factor: number): Values {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  return values;
}
