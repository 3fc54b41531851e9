/** Records passes that are written against `Algebra`, and links them into a program. */
import type { Algebra, EntryRange, FaceLayout, Quadrature, Term } from "../algebra/algebra.ts";
import { trace } from "../algebra/formula.ts";
import { argumentSize, type Operator } from "../algebra/operator.ts";
import { residualOf, STAGE, type TableSpec } from "../algebra/tables.ts";
import { type Scalar, Vector } from "../basics/expression.ts";
import { times } from "../basics/lists.ts";
import { list } from "../basics/options.ts";
import { type BufferTerm, PassBuilder } from "./builder.ts";
import { Expressions } from "./expressions.ts";
import { link } from "./link.ts";
import {
  type Buffer,
  EXCHANGE,
  type Instruction,
  OVERRIDE_ITEMS,
  OVERRIDE_RANGES,
  type Program,
  type Region,
} from "./program.ts";

/** What is computed for one class of cells or faces, and on what. */
export interface Kernel {
  readonly tables: readonly TableSpec[];
  /** The number of entries in each table of links, by its name. */
  readonly links?: Readonly<Record<string, number>>;
  /** How many lists of overrides each block has. */
  readonly overrideLists?: number;
  readonly passes: Readonly<Record<string, (algebra: Algebra) => void>>;
}

class Recorder implements Algebra {
  readonly #tables: readonly TableSpec[];
  readonly #builder = new PassBuilder();
  readonly #expressions = new Expressions(this.#builder);
  /** A table that is read twice gives the same scalars, so that work on them is shared. */
  readonly #read = new Map<string, Vector>();
  /** The new values of the evolved tables. They are stored last, so that the whole pass reads the old ones. */
  readonly #updates: (readonly [Scalar, Buffer])[] = [];

  constructor(tables: readonly TableSpec[]) {
    this.#tables = tables;
  }

  #table(name: string): TableSpec {
    const table = this.#tables.find((table) => table.name === name);
    if (table) return table;
    throw new Error(`There is no table "${name}". There are ${list(this.#tables.map(({ name }) => name))}`);
  }

  #buffers(name: string, range?: EntryRange): Buffer[] {
    const { arrays, size, role } = this.#table(name);
    return times(arrays, (array) => ({
      size: range?.size ?? size,
      constant: role === "constant",
      place: { region: name, offset: array * size + (range?.first ?? 0) },
    }));
  }

  #vector(buffers: readonly (Buffer | undefined)[]): Vector {
    return new Vector(buffers.map((buffer) => buffer ? this.#expressions.leaf(buffer) : 0));
  }

  #require(name: string, role: TableSpec["role"], { entries }: Vector): void {
    const table = this.#table(name);
    if (table.role === role && table.arrays === entries.length && !table.global) return;
    throw new Error(`"${name}" must be a ${role} table of ${entries.length} arrays, and not a global one`);
  }

  read(name: string, range?: EntryRange): Vector {
    const { global, size } = this.#table(name);
    // A range of all entries must give the very same arrays as none. A sweep that advances them loads each array just
    // once, before it stores it; a second copy could be loaded too late.
    const key = JSON.stringify([name, range?.first ?? 0, range?.size ?? size]);
    if (!this.#read.has(key)) {
      const leaves = this.#buffers(name, range).map((buffer) => this.#expressions.leaf(buffer, { global }));
      this.#read.set(key, new Vector(leaves));
    }
    return this.#read.get(key)!;
  }

  write(name: string, values: Vector, range?: EntryRange): void {
    this.#require(name, "derived", values);
    const targets = this.#buffers(name, range);
    const results = this.#expressions.buffers(values.entries, targets[0].size);
    results.forEach((result, k) => this.#builder.store(result, targets[k]));
  }

  advance(name: string, rate: Vector): void {
    this.#require(name, "evolved", rate);
    const [a, dt, b] = this.read(STAGE.name).entries;
    const residual = this.read(residualOf(name)).scale(a).add(rate.scale(dt));
    const state = this.read(name).add(residual.scale(b));
    const residualBuffers = this.#buffers(residualOf(name));
    this.#buffers(name).forEach((buffer, k) =>
      this.#updates.push([residual.entries[k], residualBuffers[k]], [state.entries[k], buffer])
    );
  }

  apply(operator: Operator, x: Vector): Vector {
    if (!operator.length) return x;
    const terms = this.#resolve([[operator, x]]);
    return this.#vector(terms.map(([term]) => term && this.#builder.apply(...term)));
  }

  /** For each array, the terms that are not zero. What their operators act on is computed in one sweep per size. */
  #resolve(terms: readonly Term[], count = terms[0][1].entries.length): BufferTerm[][] {
    const parts = terms.flatMap(([operator, { entries }]) => entries.map((scalar, k) => ({ operator, scalar, k })))
      .filter(({ scalar }) => !this.#expressions.isZero(scalar));
    const sizeOf = ({ operator, scalar }: typeof parts[number]) =>
      operator.length ? argumentSize(operator[0]) : this.#expressions.sizeOf(scalar);
    const resolved = times(count, (): BufferTerm[] => []);
    for (const [size, alike] of Map.groupBy(parts, sizeOf)) {
      const buffers = this.#expressions.buffers(alike.map(({ scalar }) => scalar), size);
      alike.forEach(({ operator, k }, n) => resolved[k].push([operator, buffers[n]]));
    }
    return resolved;
  }

  sum(terms: readonly Term[]): Vector {
    const swept = this.#resolve(terms.filter(([operator]) => operator.length), terms[0][1].entries.length);
    const total = this.#vector(swept.map((own) => own.length ? this.#builder.sum(own) : undefined));
    return terms.filter(([operator]) => !operator.length).reduce((sum, [, x]) => sum.add(x), total);
  }

  integrate<P>(
    { parts, finish }: Quadrature<P>,
    integrand: (points: P) => Term[],
    further: readonly Term[] = [],
  ): Vector {
    if (parts.length === 1) {
      const terms = integrand(parts[0]);
      // They share most of their inputs, so one sweep serves them all, also those whose operator is the identity.
      this.compute(...terms.map(([, x]) => x));
      return this.apply(finish, this.sum([...terms, ...further]));
    }
    // Values at a large cell's many points are cheaper to compute again than to keep.
    const keepsConstants = this.#builder.keepsConstants;
    this.#builder.keepsConstants = false;
    let totals: (Buffer | undefined)[] = [];
    parts.forEach((points, n) =>
      this.#expressions.forgetting(() => {
        const terms = this.#resolve([...integrand(points), ...n === 0 ? further : []]);
        totals = terms.map((own, k) => own.length ? this.#builder.sum(own, totals[k]) : totals[k]);
      })
    );
    this.#builder.keepsConstants = keepsConstants;
    return this.apply(finish, this.#vector(totals));
  }

  compute(...values: Vector[]): void {
    this.#expressions.compute(values.flatMap(({ entries }) => entries));
  }

  perFace(values: Vector, faces: FaceLayout): Vector {
    const buffers = this.#expressions.buffers(values.entries, faces.count);
    return new Vector(buffers.map((buffer) => this.#expressions.leaf(buffer, { faces })));
  }

  requirePositive(value: Scalar): void {
    this.#expressions.requirePositive(value);
  }

  gather(links: string, { first, size }: EntryRange, arrays: number, stride: number): Vector {
    const buffers = times(arrays, () => this.#builder.fresh(size));
    return this.#vector(this.#builder.emit({ kind: "gather", links, first, stride }, [], buffers));
  }

  withOverrides({ entries }: Vector, size: number, list: number, stride: number): Vector {
    const buffers = entries.map(() => this.#builder.fresh(size));
    this.#expressions.assign(entries, buffers);
    return this.#vector(this.#builder.emit({ kind: "override", list, stride }, buffers, buffers));
  }

  iterate(state: readonly Vector[], next: (state: readonly Vector[]) => Vector[]): Vector[] {
    const carried = state.map(({ entries }) => entries.map((x) => this.#builder.fresh(this.#expressions.sizeOf(x))));
    const carry = (values: readonly Vector[]) => {
      // All new values are computed before any is stored, since each may need the old ones.
      const results = values.map(({ entries }, k) => this.#expressions.buffers(entries, carried[k][0].size));
      results.forEach((buffers, k) => buffers.forEach((buffer, n) => this.#builder.copy(buffer, carried[k][n])));
    };
    carry(state);
    this.#builder.emit({ kind: "while" }, [carried[0][0]], []);
    this.#expressions.forgetting(() => carry(next(carried.map((buffers) => this.#vector(buffers)))));
    this.#builder.emit({ kind: "end" }, [], []);
    return carried.map((buffers) => this.#vector(buffers));
  }

  entrywise({ entries }: Vector, define: (entries: Scalar[][]) => Scalar[][]): Vector {
    const inputs = entries.map((x) => this.#expressions.buffers([x], this.#expressions.sizeOf(x))[0]);
    let results: Scalar[][] = [];
    const formula = trace((take) => (results = define(inputs.map(({ size }) => take(size)))).flat());
    const outputs = results.map(({ length }) => this.#builder.fresh(length, inputs));
    return this.#vector(this.#builder.emit({ kind: "map", formula, whole: true }, inputs, outputs));
  }

  finish(): readonly Instruction[] {
    this.#expressions.flushGuards();
    // A long array's rate may hold a single evolved number, but not the other way round.
    const bySize = [...Map.groupBy(this.#updates, ([, { size }]) => size)].sort(([a], [b]) => b - a);
    for (const [, updates] of bySize) {
      this.#expressions.assign(updates.map(([value]) => value), updates.map(([, buffer]) => buffer));
    }
    return this.#builder.instructions;
  }
}

export function record({ tables: declared, links = {}, overrideLists = 0, passes }: Kernel): Program {
  const residuals = declared.filter(({ role }) => role === "evolved").map((x) => ({ ...x, name: residualOf(x.name) }));
  const tables = [...declared, ...residuals, STAGE];
  const regions: Region[] = [
    ...tables.map(({ name, arrays, size, global }): Region => ({
      name,
      kind: global ? "global" : "entries",
      size: arrays * size,
    })),
    ...Object.entries(links).map(([name, size]): Region => ({ name, kind: "links", size })),
    { name: OVERRIDE_RANGES, kind: "ranges", size: overrideLists },
    { name: OVERRIDE_ITEMS, kind: "global", size: 0 },
    { name: EXCHANGE, kind: "global", size: 0 },
  ];
  const repeated = regions.find(({ name }, k) => regions.findIndex((other) => other.name === name) < k);
  if (repeated) throw new Error(`Two tables are called "${repeated.name}"`);
  const recorded = Object.entries(passes).map(([name, describe]) => {
    const recorder = new Recorder(tables);
    describe(recorder);
    return { name, instructions: recorder.finish() };
  });
  return link(recorded, regions);
}
