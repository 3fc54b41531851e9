/**
 * The equations in a flat layer. `R_i` is the rate of `U` with `A_i` alone, and each is stretched by itself:
 *
 *     dU/dt = Σ (R_i − ψ_i)       dψ_i/dt = σ_i (R_i − ψ_i)
 *
 * About an axis the radius itself is stretched too. That gives `R_r` a part `R_θ` of its own, whose `σ_θ` is the mean
 * of `σ_r` from the axis on.
 *
 * A field that only `A_i` drives, as it does `u_i`, needs no `ψ`: there `dU/dt = R_i − σ_i U`.
 */
import { type InteriorFace, Scalar, Vector } from "../../core/mod.ts";
import type { CellScheme, CellView, Physics, Splitting, TableSpec, VolumePoints } from "../../core/unstable.ts";
import { LAYER_FLUX } from "./layer_flux.ts";
import { Memory, TIME_UNIT } from "./memory.ts";

/** The constant table that holds each cell's `σ_i`. */
export const DAMPING = "layer damping";

/** The constant table that holds `σ_θ` at the volume points, about an axis. */
export const HOOP_DAMPING = "layer hoop damping";

/** For each field, the axes whose matrices drive it. */
function axesByField({ equation: { fields, matrices } }: Physics): number[][] {
  return fields.map((_, field) => [...matrices.keys()].filter((axis) => matrices[axis][field].some((x) => x !== 0)));
}

function total(vectors: readonly Vector[]): Vector {
  return vectors.reduce((sum, vector) => sum.add(vector));
}

/** `Â_n q*` with `A_i` alone. Each axis has a penalty of its own, since the usual one grows on skewed cells. */
function fluxAlong(physics: Physics, axis: number, { normal, area, outer, jump, waveSpeed }: InteriorFace): Vector {
  const n = new Vector(normal.entries.map((component, a) => a === axis ? component : 0));
  return physics.A(n.scale(area), 0, outer.sub(physics.A(n, 0, jump).scale(Scalar.of(1).div(waveSpeed))));
}

export function withFlatLayer(scheme: CellScheme): CellScheme {
  const { physics, measure, element: { dimension, size, volumePoints } } = scheme;
  const axes = [...physics.equation.matrices.keys()];
  const drivers = axesByField(physics);
  // The short form would damp what other terms add to a field too, so with such terms every part has its `ψ`.
  const hasMemory = (field: number) => drivers[field].length > 1 || scheme.terms.length > 0;
  const remembered = drivers.flatMap((own, field) => hasMemory(field) ? own.map((axis) => ({ field, axis })) : []);
  const memory = new Memory("layer memory", size, remembered.map(() => -1));
  const hoopMemory = new Memory("layer hoop memory", size, [-1]);

  /** A wall or an interface has replaced the flux at some points. The axes share the change by the normal there. */
  function share(face: InteriorFace, axis: number, flux: Vector): Vector {
    const parts = axes.map((each) => fluxAlong(physics, each, face));
    const change = flux.sub(total(parts));
    const squares = face.normal.entries.map((n) => n.mul(n));
    return new Vector(drivers.map((own, field) => {
      if (!own.includes(axis)) return 0;
      if (own.length === 1) return flux.entries[field];
      const whole = own.length === dimension ? 1 : own.reduce((sum, a) => sum.add(squares[a]), Scalar.of(1e-300));
      return parts[axis].entries[field].add(change.entries[field].mul(squares[axis].div(whole)));
    }));
  }

  /** `R_θ`, which only the pressure has, and what is left of it once it is stretched. */
  function hoopPart({ algebra, element, q }: CellView, jacobianAt: (points: VolumePoints) => Scalar) {
    const factor = -measure!.gradient[0] * physics.equation.matrices[0][0][1];
    const radial = new Vector([q.entries[1]]);
    // A straight cell's Jacobian is constant, so the product needs no projection.
    const whole = scheme.geometry.kind === "straight"
      ? radial.scale(jacobianAt(element.volume).mul(factor))
      : algebra.integrate(
        element,
        (points) => [[points.P, algebra.apply(points.V, radial).scale(jacobianAt(points).mul(factor))]],
      );
    const stretched = whole.sub(hoopMemory.read(algebra));
    const growth = algebra.integrate(
      element,
      ({ P, V, range }) => [[P, algebra.apply(V, stretched).scale(algebra.read(HOOP_DAMPING, range).entries[0])]],
    );
    hoopMemory.advance(algebra, growth);
    const padded = ({ entries: [p] }: Vector) => new Vector(drivers.map((_, field) => field ? 0 : p));
    return { whole: padded(whole), stretched: padded(stretched) };
  }

  function stretchedSum({ algebra, U }: CellView, parts: readonly Vector[]): Vector {
    const σ = algebra.read(DAMPING).entries;
    const ψ = memory.read(algebra).entries;
    const stretched = remembered.map(({ field, axis }, k) => parts[axis].entries[field].sub(ψ[k]));
    memory.advance(algebra, new Vector(stretched.map((x, k) => x.mul(σ[remembered[k].axis]))));
    return new Vector(drivers.map(([axis], field) => {
      if (axis === undefined) return 0;
      if (!hasMemory(field)) return parts[axis].entries[field].sub(U.entries[field].mul(σ[axis]));
      return stretched.filter((_, k) => remembered[k].field === field).reduce((sum, x) => sum.add(x));
    }));
  }

  const tables: TableSpec[] = [
    { name: DAMPING, role: "constant", arrays: dimension, size: 1 },
    TIME_UNIT,
    memory.table,
  ];
  if (measure) {
    tables.push({ name: HOOP_DAMPING, role: "constant", arrays: 1, size: volumePoints });
    tables.push(hoopMemory.table);
  }
  const splitting: Splitting = {
    flux: { across: (face) => total(axes.map((axis) => fluxAlong(physics, axis, face))) },
    tables,
    share,
    rate(cell, parts, jacobianAt) {
      if (!measure) return stretchedSum(cell, parts);
      const hoop = hoopPart(cell, jacobianAt);
      return stretchedSum(cell, [parts[0].sub(hoop.whole), parts[1]]).add(hoop.stretched);
    },
  };
  return { ...scheme, flux: LAYER_FLUX, splitting };
}
