/** Tells problems apart by what their parts do, since functions and plugin values cannot be compared. */
import type { Formula } from "../algebra/formula.ts";
import { memoized, noise, times } from "../lists.ts";
import { list, show } from "../options.ts";
import type { Problem } from "../problem.ts";
import { eachCell } from "./fields.ts";
import { boundaryDataWriter } from "./walls.ts";

/** A weighted sum of many numbers, and the sum of their sizes. Unlike a hash, it can be compared up to round-off. */
export type Digest = readonly [sum: number, size: number];

/** For each part of a problem: how the spec put it, for messages, and its digest. */
export type Fingerprint = Record<string, { readonly label: string; readonly digest: Digest }>;

/** The parts that each part's digest depends on. It says nothing if one of those differs. */
const DEPENDS_ON: Record<string, string[]> = {
  basis: ["mesh"],
  motion: ["equation", "mesh", "basis"],
  massInverse: ["equation", "mesh", "basis"],
  flux: ["equation", "mesh", "motion"],
  boundaries: ["equation", "mesh", "basis", "motion", "flux"],
};

export function digest(fill: (add: (values: Iterable<number>) => void) => void): Digest {
  const random = noise();
  let sum = 0, size = 0;
  fill((values) => {
    for (const x of values) [sum, size] = [sum + x * random(), size + Math.abs(x)];
  });
  return [sum, size];
}

export function alike(a: Digest, b: Digest): boolean {
  return Math.abs(a[0] - b[0]) <= 1e-13 * a[1] && Math.abs(a[1] - b[1]) <= 1e-11 * a[1];
}

/** It samples the user's functions between 0 and `end`. */
export function fingerprint(problem: Problem, end: number): Fingerprint {
  const { spec, scheme, mesh, work, topology, engine: { storage } } = problem, { physics } = scheme;
  /** Many times, or fewer if there are many values to compute at each. */
  const moments = (values: number) => {
    const count = Math.ceil(Math.min(256, 8 + 1e5 / values));
    return times(values && count, (k) => end * (k + Math.SQRT1_2) / count);
  };
  const letters = (text: string) => new TextEncoder().encode(text);
  const arbitrary = (count: number, size: number, random = noise()) =>
    times(count, () => new Float64Array(size).map(() => 1 + random() / 2));
  const response = memoized((formula: Formula) =>
    work.reset().map(formula, arbitrary(formula.inputs, 2)).flatMap((values) => [...values].filter(Number.isFinite))
  );
  const part = (given: unknown, fill: Parameters<typeof digest>[0]) => ({
    label: given === undefined ? "the default" : show(given),
    digest: digest(fill),
  });

  return {
    equation: part(
      spec.equation,
      (add) => [letters(list(physics.fields)), physics.scales, physics.equation.matrices.flat(2)].forEach(add),
    ),
    mesh: part(spec.mesh, (add) => {
      add(topology.mesh.coordinates);
      add([topology.periodic.size]);
      for (const { nodes } of topology.mesh.groups) add(nodes.map((node) => node % 7));
    }),
    basis: part(
      spec.basis,
      (add) => storage.groups[0].element.factor.table.V.rows.forEach(({ values }) => add(values)),
    ),
    motion: part(spec.motion, (add) =>
      moments(scheme.geometry.moving ? storage.state.length : 0).forEach((t) => {
        mesh.moveTo(t);
        eachCell(problem, (group, cell) => {
          const { x, X } = mesh.cell(work, group, cell);
          x.forEach((moved, a) => add(moved.map((c, i) => c - X[a][i])));
        });
      })),
    flux: part(spec.flux, (add) => add(response(scheme.flux))),
    massInverse: part(spec.massInverse, (add) => {
      const { element } = storage.groups[0];
      const [J, ...U] = arbitrary(physics.fields.length + 1, element.size).map((nodal) =>
        work.apply(element.interpolate, nodal)
      );
      scheme.recovery(work, element, U, J).forEach(add);
    }),
    boundaries: part(spec.boundaries, (add) => {
      for (const { condition } of problem.boundary) add(response(condition.formula));
      const write = boundaryDataWriter(problem);
      for (const t of moments(storage.boundaryData.length && storage.boundaryData.length + mesh.trajectory.length)) {
        mesh.moveTo(t);
        write(t);
        add(storage.boundaryData);
      }
    }),
    sources: part(spec.sources, (add) => problem.sources.forEach(({ at }) => add(at))),
    "sources' signals": part(
      spec.sources,
      (add) => problem.sources.forEach(({ signal }) => add(moments(1).map((t) => signal(t)))),
    ),
    receivers: part(spec.receivers, (add) => {
      for (const name of Object.keys(problem.receivers).sort()) [letters(name), problem.receivers[name]].forEach(add);
    }),
  };
}

/** The parts that differ, in words. */
export function differences(stored: Fingerprint, now: Fingerprint): string[] {
  const unlike = Object.keys(now).filter((key) => !alike(stored[key].digest, now[key].digest));
  const keys = unlike.filter((key) =>
    stored[key].label !== now[key].label || !DEPENDS_ON[key]?.some((part) => unlike.includes(part))
  );
  return keys.map((key) =>
    stored[key].label === now[key].label
      ? `${key} (other values)`
      : `${key} (was ${stored[key].label}, is ${now[key].label})`
  );
}
