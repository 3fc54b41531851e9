/** Terms that a user adds to the equations, point by point. */
import { option, parseOptions, type Point, type Scalar, Vector } from "../../core/mod.ts";
import {
  type CellScheme,
  type CellTerm,
  type Extension,
  type ExtensionRun,
  failedAt,
  isPoint,
  type Problem,
  type SchemeChange,
  show,
  type SpecKey,
  Workspace,
} from "../../core/unstable.ts";

/** Numbers that a term needs at each point and time. */
export interface TermData {
  /** How many. */
  readonly count: number;
  /** Their values at the physical point `x`. */
  at(x: Point, t: number): readonly number[];
}

/** A point inside a cell. */
export interface TermPoint {
  /** The state, with one entry per field. */
  readonly q: Vector;
  /** What one unit of each entry of `q` stands for. With `media` it differs from region to region. */
  readonly scales: readonly number[];
  /** What the term's `data` gives at this point and time. */
  readonly data: readonly Scalar[];
}

/** Something that is added to `∂q/∂t`. */
export interface EquationTerm {
  /** Its formula, which must be linear in `q`. It is called at set-up, not at each point. */
  rate(point: TermPoint): Vector;
  /** Its data, if it has any. */
  readonly data?: TermData;
  /** Whether it acts in the cell with this undeformed centre. By default it acts in all. */
  where?(X: Point): boolean;
}

/** The data at a few of the cells' points are enough to tell one problem from another. */
const SAMPLED_CELLS = 256;

function dataAt({ data }: EquationTerm, name: string, x: Point, t: number): readonly number[] {
  try {
    const values = data!.at(x, t);
    if (isPoint(values, data!.count)) return values;
    throw new Error(`its data must be ${data!.count} finite number(s); got ${show(values)}`);
  } catch (error) {
    throw failedAt(name, x, t, error);
  }
}

function cellTermOf({ rate, data }: EquationTerm, name: string, { scales }: CellScheme["physics"]): CellTerm {
  return {
    tables: ({ volumePoints }) => [{ name, role: "given", arrays: data?.count ?? 0, size: volumePoints }],
    rate: ({ algebra, q, weigh }) =>
      weigh((points) =>
        rate({ q: algebra.apply(points.V, q), scales, data: algebra.read(name, points.range).entries })
      ),
  };
}

function start(term: EquationTerm, name: string, { engine, mesh }: Problem): ExtensionRun {
  const classes = engine.cellClasses.filter(({ tables }) => name in tables);
  const work = new Workspace();
  const { data } = term;
  const trial = (fields: number) => new Vector(Array.from({ length: fields }, (_, f) => Math.sin(1 + f)));
  const response = ({ scheme }: typeof classes[number]) =>
    term.rate({
      q: trial(scheme.physics.fields.length),
      scales: scheme.physics.scales,
      data: trial(data?.count ?? 0).entries,
    });
  const cells = classes.flatMap((cells) => Array.from(cells.members, (_, slot) => ({ cells, slot })));

  function writeData(t: number): void {
    for (const { cells: own, slot } of cells) {
      const x = mesh.positions(work.reset(), own, slot, own.element.volume);
      for (let i = 0; i < x[0].length; i++) {
        const values = dataAt(term, name, x.map((coordinate) => coordinate[i]), t);
        for (let k = 0; k < values.length; k++) own.tables[name].set(slot, k, i, values[k]);
      }
    }
  }

  return {
    beforeStage: data && writeData,
    identity: {
      given: term,
      formulas: classes.slice(0, 1).map(response),
      cells: cells.map(({ cells, slot }) => cells.idOf(slot)),
      atPoint: data && ((x, t) => data.at(x, t)),
      samples: SAMPLED_CELLS,
    },
  };
}

/** The extension that adds a term. Messages call it `name`. */
export function termExtension(term: EquationTerm, name: string): Extension {
  const addTerm: SchemeChange = (scheme) => ({
    ...scheme,
    terms: [...scheme.terms, cellTermOf(term, name, scheme.physics)],
  });
  return {
    name,
    suppliesEnergy: term.data !== undefined,
    changeIn: ({ centre }) => term.where?.(centre()) ?? true ? addTerm : undefined,
    start: (problem) => start(term, name, problem),
  };
}

const MEMBERS = {
  rate: option.function<EquationTerm["rate"]>("its formula"),
  data: option.custom<TermData>(
    "the numbers that it needs",
    "{ count, at(x, t) }",
    (x) => Number.isInteger((x as TermData)?.count) && typeof (x as TermData).at === "function",
  ).optional(),
  where: option.function<Required<EquationTerm>["where"]>("the cells that it acts in").optional(),
};

export const terms: SpecKey<readonly EquationTerm[]> = {
  name: "terms",
  option: option.custom("what is added to the equations", "a list", Array.isArray),
  create: (given) =>
    given.map((term, k) => termExtension(parseOptions(`terms[${k}]`, MEMBERS, term, "key"), `terms[${k}]`)),
};
