/** Registers the built-in plugins, and gives their names and options types. */
import { type Plugin, type PointMotion, register, type Slot } from "../core/mod.ts";
import { bspline, type BsplineOptions } from "./basis/bspline.ts";
import { polynomial, type PolynomialOptions } from "./basis/polynomial.ts";
import { absorbing } from "./boundary/absorbing.ts";
import { impedance, type ImpedanceOptions } from "./boundary/impedance.ts";
import { prescribed, type PrescribedOptions } from "./boundary/prescribed.ts";
import { pressure, type PressureOptions } from "./boundary/pressure.ts";
import { pressureRelease } from "./boundary/pressure_release.ts";
import { rigid } from "./boundary/rigid.ts";
import { velocity, type VelocityOptions } from "./boundary/velocity.ts";
import { acoustics, type AcousticsOptions } from "./equation/acoustics.ts";
import { transport, type TransportOptions } from "./equation/transport.ts";
import { central } from "./flux/central.ts";
import { penalty, type PenaltyOptions } from "./flux/penalty.ts";
import { upwind } from "./flux/upwind.ts";
import { exact } from "./mass_inverse/exact.ts";
import { weightAdjusted } from "./mass_inverse/weight_adjusted.ts";
import { box, type BoxOptions } from "./mesh/box.ts";
import { gmsh, type GmshOptions } from "./mesh/gmsh.ts";
import { nurbs, type NurbsOptions, type NurbsPatch } from "./mesh/nurbs.ts";
import { adaptive } from "./motion/adaptive.ts";
import { affine, type AffineOptions } from "./motion/affine.ts";
import { custom } from "./motion/custom.ts";
import {
  type BodyEnergy,
  type BodyHistory,
  type BodyMode,
  followBoundary,
  type FollowBoundaryOptions,
  type MovingBoundary,
} from "./motion/follow_boundary.ts";
import { sinusoidal, type SinusoidalOptions } from "./motion/sinusoidal.ts";
import { atRest } from "./motion/static.ts";
import { open, type OpenOptions } from "./open/boundary.ts";
import { type OutputPlugins, outputs } from "./output/mod.ts";
import { reacting } from "./reacting/boundary.ts";
import type { ReactingOptions } from "./reacting/mod.ts";
import { extrapolation, type ExtrapolationOptions } from "./stepper/extrapolation.ts";
import { lowStorageRk4 } from "./stepper/low_storage_rk4.ts";
import { relaxation } from "./stepper/relaxation.ts";
import { upwindRk4 } from "./stepper/upwind_rk4.ts";

/** Where a spec may leave a slot out, the first of its list is the default. */
const BUILT_IN: Record<Slot, readonly object[]> = {
  equation: [acoustics, transport],
  mesh: [box, gmsh, nurbs],
  basis: [polynomial, bspline],
  motion: [atRest, sinusoidal, affine, custom, followBoundary, adaptive],
  flux: [penalty, central, upwind],
  massInverse: [weightAdjusted, exact],
  boundary: [pressureRelease, rigid, absorbing, prescribed, pressure, velocity, impedance, reacting, open],
  stepper: [lowStorageRk4, relaxation, extrapolation, upwindRk4],
  output: outputs,
};

for (const [slot, plugins] of Object.entries(BUILT_IN)) {
  for (const plugin of plugins) register(slot as Slot, plugin as Plugin<Slot, object>);
}

/** The options of each equation, by name. */
export interface EquationPlugins {
  /** Sound in a uniform fluid. */
  acoustics: AcousticsOptions;
  /** A field that is carried along. */
  transport: TransportOptions;
}

/** The options of each mesh, by name. */
export interface MeshPlugins {
  /** A regular grid. */
  box: BoxOptions;
  /** A Gmsh file. */
  gmsh: GmshOptions;
  /** NURBS patches. */
  nurbs: NurbsOptions;
}

/** The options of each basis, by name. */
export interface BasisPlugins {
  /** Polynomials. */
  polynomial: PolynomialOptions;
  /** B-spline patches. */
  bspline: BsplineOptions;
}

/** The options of each motion, by name. */
export interface MotionPlugins {
  /** A mesh at rest. */
  static: object;
  /** The paper's motion. */
  sinusoidal: SinusoidalOptions;
  /** Translation, rotation, scaling and shear. */
  affine: AffineOptions;
  /** Any map. */
  custom: PointMotion;
  /** Named boundaries move, and the interior follows. */
  "follow-boundary": FollowBoundaryOptions;
  /** The cells gather where the solution is steep. */
  adaptive: object;
}

/** The options of each flux, by name. */
export interface FluxPlugins {
  /** Conserves energy. */
  central: object;
  /** Damps jumps. */
  penalty: PenaltyOptions;
  /** Takes each wave from where it comes from. */
  upwind: object;
}

/** The options of each mass inverse, by name. */
export interface MassInversePlugins {
  /** Needs only reference operators. */
  "weight-adjusted": object;
  /** Solves with each cell's own mass matrix. */
  exact: object;
}

/** The options of each boundary condition, by name. */
export interface BoundaryPlugins {
  /** A soft wall. */
  "pressure-release": object;
  /** A hard wall, or a piston. */
  rigid: object;
  /** No wave comes in. */
  absorbing: object;
  /** Free space beyond it. */
  open: OpenOptions;
  /** A given state outside. */
  prescribed: PrescribedOptions;
  /** A given pressure. */
  pressure: PressureOptions;
  /** A given normal velocity. */
  velocity: VelocityOptions;
  /** A real impedance. */
  impedance: ImpedanceOptions;
  /** An impedance that depends on the frequency. */
  reacting: ReactingOptions;
}

/** The options of each stepper, by name. */
export interface StepperPlugins {
  /** Five stages, fourth order. */
  "low-storage-rk4": object;
  /** The same, with no energy error of its own. */
  relaxation: object;
  /** High order. */
  extrapolation: ExtrapolationOptions;
  /** Fourth order, and faster with a flux that damps. */
  "upwind-rk4": object;
}

/** The names that a spec may use. To give your own plugin's name a type, add it to its slot's interface. */
export interface Plugins {
  /** Equations. */
  equation: EquationPlugins;
  /** Meshes. */
  mesh: MeshPlugins;
  /** Bases. */
  basis: BasisPlugins;
  /** Motions. */
  motion: MotionPlugins;
  /** Fluxes. */
  flux: FluxPlugins;
  /** Mass inverses. */
  massInverse: MassInversePlugins;
  /** Boundary conditions. */
  boundary: BoundaryPlugins;
  /** Steppers. */
  stepper: StepperPlugins;
  /** Outputs. */
  output: OutputPlugins;
}

export type {
  AcousticsOptions,
  AffineOptions,
  BodyEnergy,
  BodyHistory,
  BodyMode,
  BoxOptions,
  BsplineOptions,
  ExtrapolationOptions,
  FollowBoundaryOptions,
  MovingBoundary,
};
export type { GmshOptions, ImpedanceOptions, PenaltyOptions, PolynomialOptions, PrescribedOptions, PressureOptions };
export type { NurbsOptions, NurbsPatch, OpenOptions };
export type { SinusoidalOptions, TransportOptions, VelocityOptions };
export * from "./keys/mod.ts";
export type * from "./output/mod.ts";
export type { FluidProperty } from "./media/varying_fluid.ts";
export { draw, encodeGif, encodePng } from "./output/mod.ts";
export * from "./analysis/mod.ts";
export * from "./charts/mod.ts";
export * from "./reacting/mod.ts";
export type { ResultKeys } from "./results.ts";
export * from "./signals/mod.ts";
