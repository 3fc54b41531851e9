/**
 * The choices that give the paper's values, where they are not the library's. They are inferred from those values, and
 * not confirmed by the authors. Each holds for whole curves; none is set for a single point.
 */
import type { Fields, Point, Spec } from "../../mod.ts";
import { unscaledPenalty } from "./flux.ts";
import type { Procedure } from "./procedure.ts";
import { lineRule, squareRule, triangleRule } from "./rules.ts";
import { projectedSplines, splinePoints } from "./splines.ts";
import { warpedTriangles } from "./triangles.ts";
import type { Published } from "./values.ts";

interface Choice {
  /** What the report calls it. */
  readonly name: string;
  appliesTo(point: Published): boolean;
  apply(procedure: Procedure, point: Published): Procedure;
}

/** A choice that changes only the spec. */
function changeSpec(changes: (spec: Spec, point: Published) => Partial<Spec>): Choice["apply"] {
  return (procedure, point) => ({ ...procedure, spec: { ...procedure.spec, ...changes(procedure.spec, point) } });
}

const onSplines = (point: Published): boolean => point.basis === "bspline";
const onTriangles = (point: Published): boolean => point.dim === 2 && !onSplines(point);
const isWave = (point: Published): boolean => !point.case.startsWith("transport");
const isJumpOnTriangles = (point: Published): boolean => point.case === "wave-jump" && onTriangles(point);

/** The paper's time step on a wave with a jump. */
function stepOf({ dim, cells, degree, mass, flux }: Published): number {
  const h = 2 / cells;
  if (dim === 1) return (mass === "exact" && flux === "central" ? 0.005 : 0.01) * h / (degree + 1);
  return (mass === "exact" ? 0.01 : 0.1) * Math.SQRT2 * h / ((degree + 1) * (degree + 2));
}

/** A node that lies this far inside its cell counts as right of the jump on every mesh of the paper. */
const INSET = 1e-12;

function sharpJump([x, y]: Point): Fields {
  return { p: (x <= 1e-14 ? Math.sin : Math.cos)(Math.PI * x) * Math.cos(Math.PI * y) };
}

const CHOICES: readonly Choice[] = [
  {
    name: "triangle rule or nodes",
    // At degree 2 both are the library's.
    appliesTo: (point) => onTriangles(point) && point.degree > 2,
    apply: changeSpec((_, { degree }) => ({ basis: warpedTriangles({ degree }) })),
  },
  {
    name: "projected derivatives",
    appliesTo: onSplines,
    apply: changeSpec((_, { degree, spans }) => ({
      basis: projectedSplines({ degree, spans }),
      initialize: "project",
    })),
  },
  {
    name: "periodic sides",
    appliesTo: (point) => point.dim === 2 && isWave(point),
    apply: changeSpec((_, point) => ({
      mesh: { type: "box", shape: onSplines(point) ? "quadrilateral" : "triangle", cells: point.cells, periodic: true },
      boundaries: {},
    })),
  },
  {
    name: "unscaled penalty",
    appliesTo: ({ flux }) => flux === "penalty",
    apply: changeSpec(() => ({ flux: unscaledPenalty() })),
  },
  {
    name: "later end",
    appliesTo: ({ plot }) => plot === 14,
    apply: changeSpec(({ time }) => ({ time: { ...time, end: 1.5 } })),
  },
  {
    name: "interpolated jump",
    appliesTo: isJumpOnTriangles,
    // At degree 3, the inner nodes of an edge on the jump take the value of their own cell's side.
    apply: changeSpec(({ basis }, { degree }) => ({
      initial: sharpJump,
      initialize: "interpolate",
      basis: degree === 3 ? warpedTriangles({ degree, inset: INSET }) : basis,
    })),
  },
  {
    name: "fixed step",
    // Only in these curves does the paper's time error show: with exact mass it is the whole value.
    appliesTo: ({ plot, mass }) => plot === 10 || plot === 9 && mass === "exact",
    apply: changeSpec(({ time }, point) => ({ time: { end: time.end, step: stepOf(point) } })),
  },
  {
    name: "late first energy",
    appliesTo: ({ plot }) => plot >= 10 && plot <= 12,
    apply: (procedure, point) => ({ ...procedure, firstStep: stepOf(point) }),
  },
  {
    name: "energy norm",
    appliesTo: (point) =>
      point.mass !== "exact" && onTriangles(point) &&
      (isJumpOnTriangles(point) ? point.degree <= 3 : point.flux === "penalty" && point.degree === 2),
    apply: (procedure, { degree }) => ({ ...procedure, energyRule: triangleRule(degree) }),
  },
  {
    name: "error rule",
    appliesTo: (point) => point.case === "standing-wave",
    apply: (procedure, point) => ({
      ...procedure,
      errorRule: onSplines(point)
        ? squareRule(lineRule(splinePoints(point.degree), point.spans))
        : triangleRule(point.degree),
    }),
  },
];

/** The names of the choices that bear on a point's value. */
export function choicesOf(point: Published): string[] {
  // One run serves the plots of energy and of error, and each ignores how the other quantity is measured.
  const idle = point.quantity === "energy_change" ? "error rule" : "energy norm";
  return CHOICES.filter((choice) => choice.appliesTo(point) && choice.name !== idle).map(({ name }) => name);
}

/** How a point was published, given the spec that computes it with the default scheme. */
export function asPublished(spec: Spec, point: Published): Procedure {
  return CHOICES.filter((choice) => choice.appliesTo(point))
    .reduce((procedure, choice) => choice.apply(procedure, point), { spec });
}
