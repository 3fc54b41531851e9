/**
 * What a layer remembers. It is stored in the units of `U`, whatever the problem's unit of time is, since the automatic
 * step and the watch for a blow-up measure the whole state with one norm.
 */
import { type Operand, Scalar, Vector } from "../../core/mod.ts";
import type { Algebra, TableSpec } from "../../core/unstable.ts";

/**
 * The constant table that holds each cell's unit of time: `1/σ` at the layer's full strength. With any other, the memory
 * would change much faster or slower than the fields do, and the automatic step would take that for stiffness.
 */
export const TIME_UNIT: TableSpec = { name: "layer time unit", role: "constant", arrays: 1, size: 1 };

export class Memory {
  readonly table: TableSpec;

  /** Array `k` has the units of `U` times time to the power `powers[k]`. */
  constructor(name: string, size: number, readonly powers: readonly number[]) {
    this.table = { name, role: "evolved", arrays: powers.length, size };
  }

  #scaled(algebra: Algebra, { entries }: Vector, sign: number): Vector {
    const [time] = algebra.read(TIME_UNIT.name).entries;
    const rate = Scalar.of(1).div(time);
    const unitOf = (power: number): Operand =>
      power === 0 ? 1 : (power > 0 ? time : rate).mul(unitOf(power - Math.sign(power)));
    return new Vector(entries.map((x, k) => x.mul(unitOf(sign * this.powers[k]))));
  }

  read(algebra: Algebra, range?: Parameters<Algebra["read"]>[1]): Vector {
    return this.#scaled(algebra, algebra.read(this.table.name, range), 1);
  }

  advance(algebra: Algebra, rate: Vector): void {
    if (this.powers.length) algebra.advance(this.table.name, this.#scaled(algebra, rate, -1));
  }
}
