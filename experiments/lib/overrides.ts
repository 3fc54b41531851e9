/** The flags that change an experiment's spec. */
import { referenceCells, type Shape, type Spec } from "../../mod.ts";
import { flag, flagName, type PluginChoice, type Values } from "./flags.ts";

export const overrideFlags = {
  equation: flag.plugin("the equation"),
  shape: flag.choice("the shape of the box's cells", Object.keys(referenceCells) as Shape[]),
  cells: flag.counts("the box's cells along every axis or along each; in a study that refines them, its levels"),
  basis: flag.plugin("the basis"),
  degree: flag.count("the degree of the basis"),
  spans: flag.count("the spans of a spline basis"),
  motion: flag.plugin("the mesh's motion"),
  flux: flag.plugin("the flux"),
  tau: flag.number("the strength of the penalty flux"),
  massInverse: flag.plugin("the mass inverse"),
  boundary: flag.plugin("the default boundary condition"),
  end: flag.number("the end time"),
  stepper: flag.plugin("the time stepper"),
  step: flag.positive("a fixed time step"),
  cfl: flag.positive("a factor on the automatic time step"),
  output: { ...flag.plugin("one more output"), repeats: true as const },
  engine: flag.choice("the engine", ["auto", "native", "simd", "reference"]),
  threads: flag.count("the number of threads"),
  mpi: flag.switch("share each run among the processes that mpirun started"),
};

export type Overrides = Values<typeof overrideFlags>;

/** The flags with `--basis NAME:degree=N` read as `--degree N`, and spans likewise: experiments that vary them look there. */
export function lifted(given: Overrides): Overrides {
  return (["degree", "spans"] as const).reduce((flags, key) => {
    if (flags.basis?.[key] === undefined) return flags;
    if (key in flags) throw setTwice(key, "basis");
    const { [key]: value, ...basis } = flags.basis;
    return { ...flags, basis: basis as PluginChoice, [key]: value };
  }, given);
}

/** What a slot holds, as an object whether or not it was given by name. */
export function choiceOf(slot: unknown): PluginChoice {
  return (typeof slot === "string" ? { type: slot } : slot) as PluginChoice;
}

function setTwice(option: string, slot: string): Error {
  return new Error(`${flagName(option)} and ${flagName(slot)} both set "${option}"`);
}

function defined<T extends object>(values: T): Partial<T> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;
}

/** A slot after its flag. The same plugin keeps its other options; another starts from its defaults. */
function replaced(slot: unknown, choice?: PluginChoice): unknown {
  if (!choice) return slot;
  return choiceOf(slot)?.type === choice.type ? { ...choiceOf(slot), ...choice } : choice;
}

/** A slot after its own flag and those that set one of its options each. */
function adjusted(key: string, slot: unknown, choice: PluginChoice | undefined, options: object): unknown {
  const given = defined(options);
  const chosen = replaced(slot, choice);
  for (const name of Object.keys(given)) {
    if (!choiceOf(chosen).type) throw new Error(`${flagName(name)} cannot change this experiment's own ${key}`);
    if (choice && name in choice) throw setTwice(name, key);
  }
  return Object.keys(given).length ? { ...choiceOf(chosen), ...given } : chosen;
}

function mesh(spec: Spec, { shape, cells }: Overrides): unknown {
  const own = referenceCells[choiceOf(spec.mesh).shape as Shape]?.dimension;
  if (shape && own && referenceCells[shape].dimension !== own) {
    const valid = Object.entries(referenceCells).filter(([, cell]) => cell.dimension === own).map(([name]) => name);
    throw new Error(`--shape ${shape} does not fit a problem in ${own}D. Valid shapes: ${valid.join(", ")}`);
  }
  return adjusted("mesh", spec.mesh, undefined, { shape, cells: cells?.length === 1 ? cells[0] : cells });
}

function basis(spec: Spec, { basis, degree, spans }: Overrides): unknown {
  const chosen = adjusted("basis", spec.basis, basis, { degree, spans });
  return basis ? { degree: choiceOf(spec.basis).degree, ...choiceOf(chosen) } : chosen;
}

function boundaries(spec: Spec, { boundary }: Overrides): unknown {
  if (!boundary) return spec.boundaries;
  if (!spec.boundaries?.default) throw new Error("--boundary replaces the default condition; this problem has none");
  return { ...spec.boundaries, default: replaced(spec.boundaries.default, boundary) };
}

function time(spec: Spec, { end, stepper, step, cfl }: Overrides): unknown {
  if (step && cfl) throw new Error("--step fixes the step and --cfl scales the automatic one; give only one of them");
  const { step: _step, cfl: _cfl, ...unstepped } = spec.time;
  return {
    ...(step || cfl ? unstepped : spec.time),
    ...defined({ end, step, cfl, stepper: replaced(spec.time.stepper, stepper) }),
  };
}

/** A spec with the flags applied. `simulate` checks the names and options, as it knows every registered plugin. */
export function override(spec: Spec, given: Overrides): Spec {
  const changes = {
    equation: replaced(spec.equation, given.equation),
    mesh: mesh(spec, given),
    basis: basis(spec, given),
    motion: replaced(spec.motion, given.motion),
    flux: given.tau === undefined
      ? replaced(spec.flux, given.flux)
      : adjusted("flux", spec.flux ?? "penalty", given.flux, { tau: given.tau }),
    massInverse: replaced(spec.massInverse, given.massInverse),
    boundaries: boundaries(spec, given),
    time: time(spec, given),
    outputs: given.output && [...spec.outputs ?? [], ...given.output],
    engine: given.engine,
    threads: given.threads,
    mpi: given.mpi,
  };
  return { ...spec, ...defined(changes) } as Spec;
}
