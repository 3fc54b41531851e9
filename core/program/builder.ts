/** Collects the instructions of one pass, and saves sweeps where operators have some in common. */
import { trace } from "../algebra/formula.ts";
import { type Operator, resultSize, type Sweep } from "../algebra/operator.ts";
import type { Action, Buffer, Instruction } from "./program.ts";

const COPY = trace((take) => take(1));
const ADD = trace((take) => [take(2).reduce((a, b) => a.add(b))]);

/** An operator and the buffer that it acts on. */
export type BufferTerm = readonly [Operator, Buffer];

function same(a: Sweep, b: Sweep): boolean {
  return a.matrix === b.matrix && a.inner === b.inner && a.outer === b.outer;
}

function sameTerms(a: readonly BufferTerm[], b: readonly BufferTerm[]): boolean {
  const sameOperator = (x: Operator, y: Operator) => x.length === y.length && x.every((sweep, k) => same(sweep, y[k]));
  return a.length === b.length && a.every(([operator, x], k) => x === b[k][1] && sameOperator(operator, b[k][0]));
}

export class PassBuilder {
  readonly instructions: Instruction[] = [];
  /** Whether a result that is made from constant buffers alone is computed once and kept. */
  keepsConstants = true;
  /** The sweeps already applied to each buffer. Operators with a common start share that work. */
  #swept = new Map<Buffer, readonly [Sweep, Buffer][]>();
  /** The sums already made on the way to a common last sweep. Those that differ only in that sweep share them. */
  #summed: (readonly [readonly BufferTerm[], Buffer])[] = [];

  /** A temporary buffer, which is constant if it is made from constant ones alone. */
  fresh(size: number, from?: readonly Buffer[]): Buffer {
    return { size, constant: this.keepsConstants && !!from?.every(({ constant }) => constant) };
  }

  emit(action: Action, inputs: readonly Buffer[], outputs: Buffer[]): Buffer[] {
    this.instructions.push({ ...action, inputs, outputs });
    return outputs;
  }

  copy(from: Buffer, to: Buffer): Buffer {
    return this.emit({ kind: "map", formula: COPY }, [from], [to])[0];
  }

  /** Puts a result in a given place, if possible by computing it there. */
  store(result: Buffer, target: Buffer): void {
    if (result.place || result.constant || result.size !== target.size) this.copy(result, target);
    else result.place = target.place;
  }

  #sweep(sweep: Sweep, x: Buffer): Buffer {
    const done = this.#swept.get(x) ?? [];
    const known = done.find(([other]) => same(sweep, other));
    if (known) return known[1];
    const y = this.fresh(resultSize(sweep), [x]);
    this.emit({ kind: "product", sweep }, [sweep.matrix.substitution ? this.copy(x, y) : x], [y]);
    this.#swept.set(x, [...done, [sweep, y]]);
    return y;
  }

  apply(operator: Operator, x: Buffer): Buffer {
    return operator.reduce((y, sweep) => this.#sweep(sweep, y), x);
  }

  #partialSum(terms: readonly BufferTerm[]): Buffer {
    const known = this.#summed.find(([other]) => sameTerms(terms, other));
    if (known) return known[1];
    const total = this.sum(terms);
    this.#summed.push([terms, total]);
    return total;
  }

  /** With `onto`, which must be the caller's own, the terms are added to it in place. */
  sum(terms: readonly BufferTerm[], onto?: Buffer): Buffer {
    let total = onto;
    let own = onto;
    const result = (size: number) => own ??= this.fresh(size, terms.map(([, x]) => x));
    for (const [, x] of terms.filter(([operator]) => !operator.length)) {
      total = total ? this.emit({ kind: "map", formula: ADD }, [total, x], [result(x.size)])[0] : x;
    }
    // Terms that end in the same sweep are added before it. Those along one axis follow each other, to share sums.
    let rest = terms.filter(([operator]) => operator.length).sort(([a], [b]) => a.at(-1)!.inner - b.at(-1)!.inner);
    while (rest.length) {
      const sweep = rest[0][0].at(-1)!;
      const alike = rest.filter(([operator]) => same(sweep, operator.at(-1)!));
      const shorter = alike.map(([operator, x]): BufferTerm => [operator.slice(0, -1), x]);
      const x = shorter.length === 1 ? this.apply(...shorter[0]) : this.#partialSum(shorter);
      [total] = this.emit({ kind: "product", sweep }, total ? [x, total] : [x], [result(resultSize(sweep))]);
      rest = rest.filter((term) => !alike.includes(term));
    }
    return total!;
  }

  /** Builds something whose sweeps are not reused afterwards. */
  forgetting<T>(build: () => T): T {
    const swept = new Map(this.#swept);
    const summed = [...this.#summed];
    const result = build();
    this.#summed = summed;
    this.#swept = swept;
    return result;
  }
}
