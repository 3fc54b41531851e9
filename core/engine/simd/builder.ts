/** The cell algebra as instructions. */
import type { Algebra, Term } from "../../algebra/algebra.ts";
import { type Formula, trace } from "../../algebra/formula.ts";
import { type Operator, resultSize, type Sweep } from "../../algebra/operator.ts";
import type { Element, VolumePoints } from "../../element/element.ts";
import { memoized, times } from "../../lists.ts";
import { type Action, type Buffer, ENTRY, type Instruction, type Region } from "./program.ts";

/** A spline patch is integrated in slabs of about this many points, so that the arrays in use stay in the cache. */
const SLAB_POINTS = 640;

const COPY = trace((take) => take(1));
const ADD = trace((take) => [take(2).reduce((a, b) => a.add(b))]);

export class KernelBuilder implements Algebra<Buffer> {
  readonly instructions: Instruction[] = [];
  /** The sweeps already applied to each buffer. Operators with a common start share that work. */
  #swept = new Map<Buffer, readonly [Sweep, Buffer][]>();
  #hoisting = true;

  /** `count` buffers that lie one after another in a region. */
  table(region: Region, count: number, size: number, constant: (index: number) => boolean = () => false): Buffer[] {
    return times(count, (k) => ({ size, constant: constant(k), place: { region, offset: k * size * ENTRY } }));
  }

  /** A temporary buffer, which is constant if it is made from constant ones alone. */
  fresh(size: number, from?: readonly (Buffer | undefined)[]): Buffer {
    return { size, constant: this.#hoisting && !!from?.every((buffer) => buffer?.constant ?? true) };
  }

  emit(action: Action, inputs: Instruction["inputs"], outputs: Buffer[]): Buffer[] {
    const used = "formula" in action && !("whole" in action) ? usedInputs(action.formula, inputs) : inputs;
    this.instructions.push({ ...action, inputs: used, outputs });
    return outputs;
  }

  copy(from: Buffer, to: Buffer): Buffer {
    return this.emit({ kind: "map", formula: COPY }, [from], [to])[0];
  }

  /** Puts a result in a given place, if possible by computing it there. */
  store(result: Buffer, target: Buffer): Buffer {
    if (result.place || result.constant) return this.copy(result, target);
    result.place = target.place;
    return result;
  }

  #sweep(sweep: Sweep, x: Buffer): Buffer {
    const done = this.#swept.get(x) ?? [], known = done.find(([other]) => same(sweep, other));
    if (known) return known[1];
    const y = this.fresh(resultSize(sweep), [x]);
    this.emit({ kind: "product", sweep }, [sweep.matrix.substitution ? this.copy(x, y) : x], [y]);
    this.#swept.set(x, [...done, [sweep, y]]);
    return y;
  }

  apply(operator: Operator, x: Buffer): Buffer {
    return operator.reduce((y, sweep) => this.#sweep(sweep, y), x);
  }

  /** With `onto`, which must be the caller's own, the terms are added to it in place. */
  sum(terms: readonly Term<Buffer>[], onto?: Buffer): Buffer {
    let total = onto, own = onto;
    const result = (size: number) => own ??= this.fresh(size, terms.map(([, x]) => x));
    for (const [, x] of terms.filter(([operator]) => !operator.length)) {
      total = total ? this.emit({ kind: "map", formula: ADD }, [total, x], [result(x.size)])[0] : x;
    }
    // Terms that end in the same sweep are added before it. Those along one axis follow each other, to share sums.
    const swept = terms.filter(([operator]) => operator.length);
    for (let rest = swept.sort(([a], [b]) => a.at(-1)!.inner - b.at(-1)!.inner); rest.length;) {
      const sweep = rest[0][0].at(-1)!, alike = rest.filter(([operator]) => same(sweep, operator.at(-1)!));
      const inner = alike.map(([operator, x]): Term<Buffer> => [operator.slice(0, -1), x]);
      const x = inner.length === 1 ? this.apply(...inner[0]) : this.sum(inner);
      [total] = this.emit({ kind: "product", sweep }, total ? [x, total] : [x], [result(resultSize(sweep))]);
      rest = rest.filter((term) => !alike.includes(term));
    }
    return total!;
  }

  map(formula: Formula, inputs: readonly Buffer[]): Buffer[] {
    const size = Math.max(...inputs.map((input) => input.size)), used = usedInputs(formula, inputs);
    // A result that is just an input needs no copy.
    const passed = formula.outputs.map((node) => formula.nodes[node]).map(({ operation, value }) =>
      operation === "input" && inputs[value].size === size ? inputs[value] : undefined
    );
    const outputs = formula.outputs.filter((_, k) => !passed[k]), computed = outputs.map(() => this.fresh(size, used));
    this.emit({ kind: "map", formula: { ...formula, outputs } }, inputs, [...computed]);
    return passed.map((input) => input ?? computed.shift()!);
  }

  readonly #slabs = memoized((element: Element): VolumePoints[] => {
    const count = element.factor.rule.points.length, rows = Math.ceil(SLAB_POINTS / count ** (element.axes - 1));
    if (element.spans === 1 || element.axes === 1 || rows >= count) return [element.volume];
    return times(Math.ceil(count / rows), (k) => element.slab(k * rows, Math.min(count, (k + 1) * rows)));
  });

  integrate(
    element: Element,
    integrand: (points: VolumePoints) => Term<Buffer>[][],
    faces?: Term<Buffer>[][],
  ): Buffer[] {
    const slabs = this.#slabs(element), hoisting = this.#hoisting;
    let totals: Buffer[] = [];
    // Values at a patch's many points are cheaper to compute again than to keep.
    this.#hoisting &&= slabs.length === 1;
    slabs.forEach((slab, n) => {
      const step = () =>
        integrand(slab).map((terms, k) => this.sum(n ? terms : [...terms, ...faces?.[k] ?? []], totals[k]));
      totals = slabs.length === 1 ? step() : this.#forgetting(step);
    });
    this.#hoisting = hoisting;
    return totals.map((total) => this.apply(element.finish, total));
  }

  iterate(state: readonly Buffer[], next: (state: readonly Buffer[]) => Buffer[]): Buffer[] {
    const carried = state.map((x) => this.copy(x, this.fresh(x.size)));
    this.emit({ kind: "while" }, [carried[0]], []);
    this.#forgetting(() => next(carried)).forEach((x, k) => this.copy(x, carried[k]));
    this.emit({ kind: "end" }, [], []);
    return carried;
  }

  /** Builds something whose sweeps are not reused afterwards. */
  #forgetting<T>(build: () => T): T {
    const swept = new Map(this.#swept), result = build();
    this.#swept = swept;
    return result;
  }
}

function same(a: Sweep, b: Sweep): boolean {
  return a.matrix === b.matrix && a.inner === b.inner && a.outer === b.outer;
}

function usedInputs({ nodes }: Formula, inputs: Instruction["inputs"]): Instruction["inputs"] {
  return inputs.map((x, k) =>
    nodes.some(({ operation, value }) => operation === "input" && value === k) ? x : undefined
  );
}
