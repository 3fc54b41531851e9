/** A locally reacting wall, whose admittance depends on the frequency. */
import { type Boundary, type BoundaryFace, type Plugin, Scalar, Vector } from "../../core/mod.ts";
import { withExtension } from "../../core/unstable.ts";
import { acousticScales } from "../boundary/wall.ts";
import type { Admittance } from "../fits/admittance.ts";
import { FIT, POROUS, reactingWalls } from "./extension.ts";
import { fitWall, type ReactingOptions, reactingOptions } from "./wall_fit.ts";

/**
 * Each branch keeps two numbers: `v`, which is its share of the wall's velocity, and `z`, which is its displacement
 * times its angular frequency. All are in the state's units, where the pressure is a velocity. An admittance that
 * was `fittedTo` some `ρc` is converted to the local one where the medium varies.
 */
function boundaryOf({ constant, branches }: Admittance, fittedTo?: number): Boundary {
  const resonators = branches.filter(({ gain }) => gain > 0);

  function conversion({ medium }: BoundaryFace): Scalar {
    const [pressure, velocity] = medium?.scales.entries ?? [];
    return medium && fittedTo ? pressure.div(velocity).div(fittedTo) : Scalar.of(1);
  }

  function outgoingWave({ inner, normal }: BoundaryFace): Scalar {
    const [p, ...u] = inner.entries;
    return p.add(new Vector(u.slice(0, normal.entries.length)).dot(normal));
  }

  /** The pressure at which the outgoing wave and the wall agree on the velocity. */
  function wallPressure(face: BoundaryFace): Scalar {
    const rest = resonators.reduce((wave, _, k) => wave.sub(face.memory![2 * k]), outgoingWave(face));
    return rest.div(conversion(face).mul(constant).add(1));
  }

  function rate(face: BoundaryFace): Vector {
    const pressure = wallPressure(face).mul(conversion(face));
    return new Vector(resonators.flatMap(({ gain, width, frequency }, k) => {
      const [v, z] = face.memory!.slice(2 * k);
      const omega = 2 * Math.PI * frequency;
      return [pressure.mul(gain).sub(v).mul(2 * Math.PI * width).sub(z.mul(omega)), v.mul(omega)];
    }));
  }

  return {
    memory: resonators.length ? { count: 2 * resonators.length, rate } : undefined,
    close(face) {
      const halfIncoming = wallPressure(face).sub(outgoingWave(face).div(2));
      const others = face.inner.entries.slice(1 + face.normal.entries.length);
      return face.upwind(new Vector([halfIncoming, ...face.normal.scale(halfIncoming.neg()).entries, ...others]));
    },
  };
}

export const reacting: Plugin<"boundary", ReactingOptions> = {
  name: "reacting",
  description: "A wall at rest whose absorption depends on the frequency",
  options: reactingOptions,
  create(options, context) {
    const { pressure, velocity } = acousticScales(context, "reacting");
    const [alongX] = context.equation.matrices;
    const soundSpeed = alongX[0][1];
    const fit = fitWall(options, { soundSpeed, density: pressure / velocity / soundSpeed });
    const boundary = boundaryOf(fit, options.impedance ? pressure / velocity : undefined);
    return withExtension(
      { ...boundary, anyMedium: true, [FIT]: fit, [POROUS]: options.porous !== undefined },
      reactingWalls,
    );
  },
};
