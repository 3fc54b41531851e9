/** What the acoustic walls share. They are written in the state's units, where `p̃ = p/(ρc)` is a velocity. */
import {
  type Boundary,
  type BoundaryData,
  type Context,
  type Face,
  type Operand,
  Scalar,
  Vector,
} from "../../core/mod.ts";
import { tangentialInflow } from "./inflow.ts";

/** A wall is at rest below this Mach number, since a derived velocity magnifies a fixed wall's round-off. */
const AT_REST = 1e-9;

/** Marks a wall whose law holds the normal velocity back, so that a flow across it is a source of sound. */
export const BLOCKS_FLOW = Symbol("blocks a flow");

/** The condition `pressure·(p̃ − m u_n) − velocity·(u_n − W) = given`, where `m = W/c`. */
export interface WallLaw {
  readonly pressure: number;
  readonly velocity: number;
  /** The right-hand side, in the state's units. Zero by default. */
  readonly given?: BoundaryData["at"];
}

/** The pressure and the velocity that one unit of the state stands for. */
export interface AcousticUnits<Value = number> {
  readonly pressure: Value;
  readonly velocity: Value;
}

/** The equation's units. It throws if that is not acoustics. */
export function acousticScales({ equation, dimension }: Context, name: string): AcousticUnits {
  if (equation.fields.join() !== ["p", "u", "v", "w"].slice(0, dimension + 1).join()) {
    throw new Error(
      `The boundary "${name}" needs the fields of acoustics, not ${equation.fields.join(", ")}. ` +
        'Use "absorbing" or "prescribed"',
    );
  }
  return { pressure: equation.scales[0], velocity: equation.scales[1] };
}

/** The units at one point of a face, which are the equation's own unless its medium varies. */
export function unitsAt({ medium }: Face, uniform: AcousticUnits): AcousticUnits<Scalar> {
  const [pressure, velocity] = (medium?.scales ?? new Vector([uniform.pressure, uniform.velocity])).entries;
  return { pressure, velocity };
}

/** A face's speed in physical units. */
export function trueSpeedOf({ speed, medium }: Face): Scalar {
  return speed.mul(medium?.speedRatio ?? 1);
}

/** Checks what a user's function gave, and turns it into a wall's data. */
export function givenNumber(signature: string, value: unknown, unit: number): number[] {
  if (typeof value === "number" && Number.isFinite(value)) return [value / unit];
  throw new Error(`${signature} must return one finite number; got ${Deno.inspect(value)}`);
}

export function wall(context: Context, name: string, law: WallLaw): Boundary {
  const units = acousticScales(context, name);
  const { given } = law;
  return {
    ...law.velocity > 0 && { [BLOCKS_FLOW]: true },
    subsonic: true,
    anyMedium: true,
    data: given && { count: 1, at: given },
    // A pressure-release wall keeps the potential at zero, so the fluid on it truly has no tangential velocity.
    inflow: context.dimension > 1 && (law.velocity > 0 || given) ? tangentialInflow : undefined,
    close(face) {
      const { inner, normal, speed, waveSpeed, data, flux, upwind, penalty } = face;
      const [p, ...components] = inner.entries;
      const u = new Vector(components);
      const un = u.dot(normal);
      const m = speed.div(waveSpeed);
      // Where the medium varies, the state has other units at each point, and the law's coefficients follow them.
      const local = unitsAt(face, units);
      const pressure = local.pressure.div(units.pressure).mul(law.pressure);
      const velocity = local.velocity.div(units.velocity).mul(law.velocity);
      const W = trueSpeedOf(face).div(local.velocity);
      const state = (p: Operand, u: Vector) => new Vector([p, ...u.entries]);

      // The law fixes the incoming wave `p̃ − u_n`. What flows in tangentially is left to `inflow`.
      const coupling = m.mul(pressure).add(velocity);
      const incoming = Scalar.of(data[0] ?? 0).sub(W.mul(velocity)).mul(2)
        .add(p.add(un).mul(coupling.sub(pressure))).div(coupling.add(pressure));
      const moving = upwind(state(incoming.div(2), normal.scale(incoming.div(-2))));
      // A wall that the wave drives must not change its flux when it happens to stand still.
      if (given || penalty || law.pressure && law.velocity) return moving;

      // A perfect reflector at rest takes a mirrored state and the run's own flux, so a central flux conserves energy.
      const resting = flux(law.pressure ? state(p.neg(), u) : state(p, u.add(normal.scale(W.sub(un).mul(2)))));
      return new Vector(moving.entries.map((x, k) => m.abs().sub(AT_REST).ifPositive(x, resting.entries[k])));
    },
  };
}
