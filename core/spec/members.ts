/** The members of each slot's interface, by which a value is recognized and a misspelt key is found. */
import type { Basis } from "../slots/basis.ts";
import type { Boundary, BoundaryData, BoundaryMemory } from "../slots/boundary.ts";
import type { Equation, VaryingMedium } from "../slots/equation.ts";
import type { Flux } from "../slots/flux.ts";
import type { MassInverse } from "../slots/mass_inverse.ts";
import type { Mesh, MeshData } from "../slots/mesh.ts";
import type { NodalMotion, PointMotion, SeparableMotion } from "../slots/motion.ts";
import type { Output, Writer } from "../slots/output.ts";
import type { Stepper } from "../slots/stepper.ts";
import type { StatefulMotion } from "../slots/stateful_motion.ts";

/** What a member is. One that holds an object with members of its own lists those, and is optional. */
export type Member = "function" | "optional function" | "value" | "optional value" | Members;

/** The members of one interface. */
export interface Members {
  readonly [name: string]: Member;
}

/** The type checker makes sure that a list has every member of its interface, so add a new member here too. */
function membersOf<Interface>(members: Record<keyof Interface, Member>): Members {
  return members;
}

/** For each slot, the interfaces that can fill it. */
export const SLOT_MEMBERS = {
  equation: [
    membersOf<Equation>({
      fields: "value",
      matrices: "value",
      scales: "optional value",
      source: "optional value",
      speeds: "optional function",
      flow: "optional value",
      medium: membersOf<VaryingMedium>({ weightOf: "value", at: "function" }),
      speedName: "optional value",
    }),
  ],
  mesh: [membersOf<Mesh>({ dimension: "value", census: "value", build: "function", outline: "optional function" })],
  basis: [
    membersOf<Basis>({
      shapes: "value",
      degree: "value",
      spans: "optional value",
      gaussPoints: "optional value",
      functions: "function",
      quadrature: "optional function",
    }),
  ],
  motion: [
    membersOf<StatefulMotion>({
      stateSize: "function",
      start: "function",
      movingCells: "optional function",
      boundaryPaths: "optional value",
      placesSomeCells: "optional value",
      neededNodes: "optional function",
      drivenBoundaries: "optional value",
      drivenCondition: "optional value",
      keepsWalls: "optional value",
    }),
    membersOf<PointMotion>({ position: "function", velocity: "optional function", where: "optional function" }),
    membersOf<SeparableMotion>({
      shapes: "function",
      directions: "function",
      rates: "optional function",
      mayFade: "optional value",
    }),
    membersOf<NodalMotion>({
      bind: "function",
      placesSomeCells: "optional value",
      neededNodes: "optional function",
      movingCells: "optional function",
      boundaryPaths: "optional value",
    }),
  ],
  flux: [membersOf<Flux>({ across: "function" })],
  massInverse: [membersOf<MassInverse>({ recover: "function" })],
  boundary: [
    membersOf<Boundary>({
      close: "function",
      load: "optional function",
      inflow: "optional function",
      subsonic: "optional value",
      anyMedium: "optional value",
      data: membersOf<BoundaryData>({ count: "value", at: "function" }),
      memory: membersOf<BoundaryMemory>({ count: "value", rate: "function" }),
    }),
  ],
  stepper: [membersOf<Stepper>({ stabilityRadius: "value", amplification: "optional function", bind: "function" })],
  output: [
    membersOf<Output>({
      open: "function",
      target: "optional value",
      givenTarget: "optional value",
      resumeAdvice: "optional value",
      every: "optional value",
      restartable: "optional value",
      resumeFrom: "optional function",
      readsCells: "optional value",
      openPart: "optional function",
    }),
  ],
};

/** What a mesh's `build` returns. */
export const MESH_DATA_MEMBERS = membersOf<MeshData>({
  coordinates: "value",
  groups: "value",
  boundaries: "value",
  periodic: "optional value",
  regions: "optional value",
  warnings: "optional value",
});

/** What an output's `open` returns. */
export const WRITER_MEMBERS = membersOf<Writer>({
  write: "function",
  observe: "optional function",
  salvage: "optional function",
  save: "optional function",
  close: "optional function",
});

/** The members that every implementation has. */
export function requiredAmong(members: Members): string[] {
  return Object.keys(members).filter((name) => members[name] === "function" || members[name] === "value");
}
