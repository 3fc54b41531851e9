import { type BoundaryFace, type Plugin, type Scalar, Vector } from "../../core/mod.ts";
import { acousticScales, type AcousticUnits, trueSpeedOf, unitsAt, wall } from "./wall.ts";

/** The values at a wall that the wave drives, in the state's units. */
interface Contact {
  /** `u_n − W` */
  readonly slip: Scalar;
  /** The share `α` of the upwind penalty. Below the Mach number, a wall that moves inward would add energy. */
  readonly share: Scalar;
  /** `p* = p + α (u_n − W)` */
  readonly pressure: Scalar;
  /** The velocity with `W` for its normal part. */
  readonly velocity: Vector;
}

function contactOf(face: BoundaryFace, units: AcousticUnits): Contact {
  const { inner, normal, speed, waveSpeed, penalty } = face;
  const [p, ...components] = inner.entries;
  const u = new Vector(components);
  const slip = u.dot(normal).sub(trueSpeedOf(face).div(unitsAt(face, units).velocity));
  const share = speed.abs().div(waveSpeed).max(penalty ?? 1);
  return { slip, share, pressure: p.add(share.mul(slip)), velocity: u.sub(normal.scale(slip)) };
}

/** `u_n = W` */
export const rigid: Plugin<"boundary", object> = {
  name: "rigid",
  description: "A hard wall, which is a piston if it moves",
  options: {},
  create(_, context) {
    const units = acousticScales(context, "rigid");
    const plain = wall(context, "rigid", { pressure: 0, velocity: 1 });
    return {
      ...plain,
      close(face) {
        const upwind = plain.close(face);
        if (!face.penalty) return upwind;
        // The formula is of twice the flux, so it takes twice the change in `p*`.
        const { slip, share } = contactOf(face, units);
        return upwind.add(face.A(new Vector([share.sub(1).mul(slip).mul(2), ...face.normal.scale(0).entries])));
      },
      load(face) {
        const { pressure, velocity } = contactOf(face, units);
        const local = unitsAt(face, units);
        return {
          push: pressure.mul(local.pressure),
          impedance: local.pressure.div(local.velocity),
          swept: pressure.mul(pressure).add(velocity.dot(velocity)).mul(trueSpeedOf(face)).div(2),
        };
      },
    };
  },
};
