// @ts-nocheck: specs are built from plain values here.
// A mix makes one choice in each row of `CHOICES`, and stands for a tiny spec.
import { layoutOf } from "./mix_meshes.ts";

const { cos, exp, max, PI, sin } = Math;

const TENSOR_SHAPES = ["quadrilateral", "hexahedron"];
const WIDE_SHAPES = ["triangle", "quadrilateral", "tetrahedron", "hexahedron"];
const FOLLOWS = /follow-boundary|"motion"/;
const BODY = /body|"motion"/;

/** Conditions, each with the words by which an error may name it. One that is only offered as a remedy is not named. */
const conditions = (names, orElse = "") =>
  Object.fromEntries(names.map((name) => [name, new RegExp(`(?<![Uu]se |or |by |an |each )"${name}"${orElse}`)]));

/** For each row, its features and the words by which an error may name them. The first of a row is the plain choice. */
export const CHOICES = {
  shape: {
    quadrilateral: /quadrilateral/,
    line: /a line|1 dimension/,
    triangle: /triangle/,
    tetrahedron: /tetrahedr|3 dimension/,
    hexahedron: /sphere|hexahedr|3 dimension/,
  },
  mesh: { box: null, nurbs: /NURBS|nurbs/, round: /NURBS|nurbs|curved|the shape that it has/ },
  facing: { y: /along the axis/, x: /cannot see past|along the axis: in/ },
  basis: { polynomial: null, collocated: /gaussPoints/, bspline: /spline/ },
  flux: { penalty: null, central: /central/, upwind: /"upwind"/ },
  massInverse: { "weight-adjusted": null, exact: /"exact"/ },
  stepper: { "low-storage-rk4": null, "upwind-rk4": /upwind-rk4/, relaxation: /"relaxation"/, extrapolation: /extrap/ },
  periodic: { none: null, periodic: /periodic/ },
  axisymmetric: { none: null, axisymmetric: /axisymmetric/ },
  outer: conditions(["absorbing", "open", "rigid", "reacting", "prescribed"]),
  wall: conditions(
    ["rigid", "pressure-release", "impedance", "reacting", "velocity", "pressure", "open"],
    '|(past boundary|^Boundary) "(.max|wall|cone)"',
  ),
  innerWall: { none: null, rigid: /"screen"/, impedance: /"screen"/, reacting: /"screen"/ },
  media: { none: null, inclusion: /"media"|region "/, slab: /"media"|region "/ },
  fluid: { uniform: null, smooth: /smooth|varies|function/ },
  attenuation: {
    none: null,
    plain: /attenuation/,
    "power law": /attenuation/,
    "plain inside": /attenuation/,
    "power law inside": /attenuation/,
  },
  flow: { none: null, flow: /flow/ },
  forcing: { none: null, forcing: /forcing/ },
  terms: { none: null, everywhere: /terms/, local: /terms/ },
  source: { none: null, fixed: /source/, moving: /source/ },
  receiver: { fixed: null, moving: /[Rr]eceiver "/ },
  incident: { none: null, incident: /incident/ },
  farField: { none: null, farField: /farField/ },
  forces: { none: null, forces: /forces/ },
  harmonic: { none: null, harmonic: /harmonic/ },
  motion: {
    static: null,
    sinusoidal: /sinusoidal|motion/,
    custom: /custom|motion/,
    piston: FOLLOWS,
    reach: FOLLOWS,
    surround: FOLLOWS,
    body: BODY,
    membrane: BODY,
    adaptive: /adaptive/,
  },
};

/** What a feature cannot be written down without: for some other rows, the choices that will do. */
export const NEEDS = {
  "mesh: nurbs": { shape: TENSOR_SHAPES, periodic: ["none"] },
  "mesh: round": { shape: TENSOR_SHAPES, periodic: ["none"] },
  "basis: collocated": { shape: [...TENSOR_SHAPES, "line"] },
  "periodic: periodic": { shape: WIDE_SHAPES },
  "attenuation: plain inside": { media: ["inclusion", "slab"] },
  "attenuation: power law inside": { media: ["inclusion", "slab"] },
  "incident: incident": { outer: ["absorbing", "open"] },
  "farField: farField": { outer: ["open"] },
  "motion: surround": { shape: WIDE_SHAPES },
  "motion: membrane": { innerWall: ["rigid", "impedance", "reacting"] },
};

const tone = (t) => 0.3 * sin(2 * t) ** 3;
/** It starts from rest, so a check that looks only at time 0 sees no motion. */
const swing = (t) => 0.05 * sin(1.5 * t) ** 4;
const times = (factor, vector) => vector.map((x) => factor * x);

const CONDITIONS = {
  impedance: { type: "impedance", impedance: 3 },
  reacting: { type: "reacting", admittance: { constant: 0.1, branches: [{ gain: 0.5, width: 0.3, frequency: 0.4 }] } },
  velocity: { type: "velocity", velocity: ([x], t) => tone(t) * cos(x) },
  pressure: { type: "pressure", pressure: ([x], t) => tone(t) * cos(x) },
  prescribed: { type: "prescribed", state: ([x], t) => ({ p: tone(t) * cos(x) }) },
};

function boundariesOf(mix, { names, dimension }) {
  const condition = (name) => CONDITIONS[name] ?? name;
  const boundaries = { default: condition(mix.outer), [names.wall]: condition(mix.wall) };
  if (mix.motion === "surround") boundaries.cone = condition(mix.wall);
  if (mix.innerWall !== "none") boundaries.screen = condition(mix.innerWall);
  if (mix.mesh === "round") { for (const side of names.sides) boundaries[side] = "rigid"; }
  if (dimension === 3) boundaries.zmin = "rigid";
  return boundaries;
}

function motionOf(mix, { names, normal, place, coordinatesOf }) {
  // This is zero where the wall meets any boundary but "zmin".
  const bulge = ([, a = 1.5, b = 0]) => sin(PI * a / 3) ** 2 * (1 - b * b);
  const bulging = (X) => times(bulge(coordinatesOf(X)), normal(X));
  const follow = (name, path, more) => ({ type: "follow-boundary", boundaries: { [name]: path }, ...more });
  const body = (shape) => ({ modes: [{ shape, mass: 20, stiffness: 80, damping: 1, force: (t) => 3 * tone(t) }] });
  const pushed = (shape) => ({ displacement: (X, t) => times(swing(t), shape(X)) });
  const membrane = (X) => {
    const [, a = 1.5, b = 0] = coordinatesOf(X);
    return times(4 * (a - 1) * (2 - a) * (1 - b * b), normal(X));
  };
  // The cells at the wall slide along it. On a line they cannot, so their inner nodes move.
  const sliding = (X, t) => {
    const [s, a, b] = coordinatesOf(X);
    const depth = max(0, s - 2);
    if (X.length === 1) return [s + swing(t) * depth * (1 - depth)];
    return place([s, a + 2 * swing(t) * depth * bulge([s, a, b]), b]);
  };
  return {
    static: "static",
    sinusoidal: { type: "sinusoidal", amplitude: 0.05 },
    custom: { type: "custom", position: sliding },
    piston: follow(names.wall, pushed(normal)),
    reach: follow(names.wall, pushed(bulging), { reach: 0.5 }),
    surround: follow("cone", { ...pushed(bulging), surround: 0.2, frame: [names.wall] }, { reach: 0.5 }),
    body: follow(names.wall, body(bulging), { reach: 0.5 }),
    membrane: follow("screen", body(membrane)),
    adaptive: "adaptive",
  }[mix.motion];
}

/** The equation and the media. */
function fluidsOf(mix, { coordinatesOf, place }) {
  const hill = (x) => {
    const [s, a = 1.5, b = 0] = coordinatesOf(x);
    return (sin(PI * s / 3) * sin(PI * a / 3) * cos(PI * b / 2)) ** 2;
  };
  const equation = { type: "acoustics", soundSpeed: 1.1, density: 0.8 };
  if (mix.fluid === "smooth") {
    equation.soundSpeed = (x) => 1.1 + 0.1 * hill(x);
    equation.density = (x) => 0.8 - 0.1 * hill(x);
  }
  if (mix.flow === "flow") equation.flow = mix.shape === "line" ? [0.2] : times(0.2, alongWall(mix, place));
  const losses = {
    none: {},
    plain: { attenuation: 0.1 },
    "power law": { attenuation: { nepers: 0.05, frequency: 0.4, exponent: 1.3, band: [0.25, 0.6] } },
  }[mix.attenuation.replace(" inside", "")];
  if (!mix.attenuation.endsWith("inside")) Object.assign(equation, losses);
  if (mix.media === "none") return { equation };
  const inside = (X) => {
    const [s, a = 1.5] = coordinatesOf(X);
    return s > 1 && s < 2 && (mix.media === "slab" || (a > 1 && a < 2));
  };
  return { equation, regions: { inside }, media: { inside: { soundSpeed: 1.4, density: 2, ...losses } } };
}

function alongWall(mix, place) {
  return mix.mesh === "round" ? [0, 1, 0].slice(0, place([0, 0, 0]).length) : place([0, 1, 0]);
}

const friction = {
  data: { count: 1, at: (_, t) => [0.1 + 0.1 * sin(t)] },
  rate: ({ q, data }) => q.scale(data[0].neg()),
};

/** The spec of a mix. The output "harmonic" is left out if there is no directory for it. */
export function specOf(mix, end, directory) {
  const layout = layoutOf(mix);
  const { dimension, names, place, coordinatesOf } = layout;
  const degree = dimension === 1 ? 3 : 2;
  const lump = (x) => exp(-2 * coordinatesOf(x).reduce((sum, c, k) => sum + (c - [1.9, 1.4, 0.2][k]) ** 2, 0));
  const spec = {
    mesh: layout.mesh,
    basis: {
      polynomial: { type: "polynomial", degree },
      collocated: { type: "polynomial", degree, gaussPoints: degree + 1 },
      bspline: { type: "bspline", degree: 2, spans: dimension === 3 ? 1 : 2 },
    }[mix.basis],
    flux: mix.flux,
    massInverse: mix.massInverse,
    axisymmetric: mix.axisymmetric !== "none",
    ...fluidsOf(mix, layout),
    boundaries: boundariesOf(mix, layout),
    motion: motionOf(mix, layout),
    initial: (x) => ({ p: lump(x) }),
    receivers: { ear: mix.receiver === "fixed" ? place([2.4, 0.7, 0.3]) : (t) => place([2.2, 1 + 0.3 * sin(t), 0.3]) },
    time: { end, stepper: mix.stepper },
    outputs: [],
    threads: 1,
  };
  // A short run must still have several steps, to be stopped between them.
  if (end < 1 && mix.stepper === "upwind-rk4") spec.time.cfl = 0.4;
  if (mix.forcing !== "none") spec.forcing = (x, t) => ({ p: tone(t) * lump(x), u: 0.1 * tone(t) * lump(x) });
  if (mix.terms === "everywhere") spec.terms = [friction];
  if (mix.terms === "local") spec.terms = [{ ...friction, where: (X) => lump(X) > 0.4 }];
  if (mix.source === "fixed") spec.sources = [{ at: place([0.6, 2.3, 0.4]), signal: tone }];
  if (mix.source === "moving") spec.sources = [{ at: (t) => place([0.6, 2 + 0.2 * sin(t), 0.4]), signal: tone }];
  if (mix.incident !== "none") {
    const isHeadOn = dimension === 1 || mix.periodic !== "none" || (spec.axisymmetric && mix.facing === "y");
    const direction = isHeadOn && mix.mesh !== "round" ? place([1, 0, 0]) : alongWall(mix, place);
    spec.incident = { direction, signal: (t) => tone(t / 2) };
  }
  if (mix.farField !== "none") {
    spec.farField = {
      frequencies: [0.2, 0.3],
      directions: [[1, -1, 1], [-1, -2, 1]].map((e) => e.slice(0, dimension)),
    };
  }
  if (mix.forces !== "none") spec.forces = mix.innerWall === "none" ? [names.wall] : [names.wall, "screen"];
  if (mix.harmonic !== "none" && directory) {
    spec.outputs = [{ type: "harmonic", directory, frequencies: [0.3], transient: true, pictures: false }];
  }
  return spec;
}
