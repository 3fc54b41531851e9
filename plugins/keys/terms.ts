/** Terms that a user adds to the equations, point by point. */
import { option, parseOptions, type Point, type Scalar, Vector } from "../../core/mod.ts";
import {
  type CellScheme,
  type CellTerm,
  type Extension,
  type ExtensionRun,
  failedAt,
  isPoint,
  numbersOf,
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

/** The term's formula for a multiple of some fixed plain numbers. The data are positive, to suit a square root. */
function trialRate({ rate, data }: EquationTerm, { scales }: CellScheme["physics"], size: number): Vector {
  const q = new Vector(scales.map((_, f) => size * Math.sin(1 + f)));
  const given = new Vector(Array.from({ length: data?.count ?? 0 }, (_, k) => 1 / (2 + k)));
  return rate({ q, scales, data: given.entries });
}

/** The automatic step tries the equations on huge fields, which only a linear formula can bear. */
function checkFormula(term: EquationTerm, name: string, physics: CellScheme["physics"]): void {
  const [behind, middle, ahead] = [-1, 1, 3].map((size) => {
    const rate = trialRate(term, physics, size);
    if (rate instanceof Vector && rate.entries.length === physics.fields.length) return numbersOf(rate);
    throw new Error(
      `${name} must return a Vector with ${physics.fields.length} entries, one per field; got ${show(rate)}`,
    );
  });
  const tolerance = 1e-9 * Math.max(...[...behind, ...ahead].map(Math.abs));
  if (middle.every((x, f) => Math.abs(behind[f] + ahead[f] - 2 * x) <= tolerance)) return;
  throw new Error(`${name} must be linear in q: it may multiply the fields by numbers and data, but not by each other`);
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

function start(term: EquationTerm, name: string, { engine, mesh, physics }: Problem): ExtensionRun {
  const classes = engine.cellClasses.filter(({ tables }) => name in tables);
  const work = new Workspace();
  const { data } = term;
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
      formulas: [trialRate(term, physics, 1)],
      cells: cells.map(({ cells, slot }) => cells.idOf(slot)),
      atPoint: data && ((x, t) => data.at(x, t)),
      samples: SAMPLED_CELLS,
    },
  };
}

/** The extension that adds a term. Messages call it `name`. */
export function termExtension(term: EquationTerm, name: string): Extension {
  const addTerm: SchemeChange = (scheme) => {
    checkFormula(term, name, scheme.physics);
    return { ...scheme, terms: [...scheme.terms, cellTermOf(term, name, scheme.physics)] };
  };
  return {
    name,
    suppliesEnergy: true,
    changeIn: ({ centre }) => term.where?.(centre()) ?? true ? addTerm : undefined,
    start: (problem) => start(term, name, problem),
  };
}

const MEMBERS = {
  rate: option.function<EquationTerm["rate"]>("its formula"),
  data: option.custom<TermData>(
    "the numbers that it needs",
    "{ count, at(x, t) }, with a whole count from 0 on",
    (x) =>
      Number.isInteger((x as TermData)?.count) && (x as TermData).count >= 0 &&
      typeof (x as TermData).at === "function",
  ).optional(),
  where: option.function<Required<EquationTerm>["where"]>("the cells that it acts in").optional(),
};

export const terms: SpecKey<readonly EquationTerm[]> = {
  name: "terms",
  option: option.custom("what is added to the equations", "a list", Array.isArray),
  create: (given) =>
    given.map((term, k) => termExtension(parseOptions(`terms[${k}]`, MEMBERS, term, "key"), `terms[${k}]`)),
};
