/**
 * Ranks that talk through MPI. Each call begins with a roll call, in which the ranks say what they are about to do. A
 * rank that has failed says that instead. So an error reaches everyone at the next call, no message is left hanging,
 * and the ranks can go on together to save what they have.
 */
import { deserialize, serialize } from "node:v8";
import { sum } from "../basics/lists.ts";
import type { Exchange, Partner, Ranks } from "../ranks/ranks.ts";
import { collectGarbage } from "./heap.ts";
import { isShared, markShared } from "./shared_errors.ts";
import { CALLS, type Shim } from "./shim.ts";

/** MPI counts the bytes of a message in 32 bits. */
const MOST_BYTES = 2 ** 31 - 1;

/** How long a rank waits before it sleeps. Where ranks outnumber the cores, the one that it waits for needs its core. */
const SPIN_SECONDS = { alone: 3e-4, crowded: 5e-6 };

/** What one rank tells the others of its error. */
interface Failure {
  readonly name: string;
  readonly message: string;
}

/** Zeros that the garbage collector never moves, as it may those of a small typed array. */
function fixedBytes(length: number): ArrayBuffer {
  return new ArrayBuffer(Math.max(8, length));
}

function describe(error: unknown): Failure {
  return error instanceof Error ? { name: error.name, message: error.message } : { name: "Error", message: `${error}` };
}

export class MpiRanks implements Ranks {
  readonly rank: number;
  readonly count: number;
  readonly onMachine: number;
  readonly onCores: number;
  readonly #shim: Shim;
  /** Whether any rank has failed, the largest call, and the smallest one negated. */
  readonly #rollCall = new Float64Array(fixedBytes(24));
  #partners: readonly Partner[] = [];
  #isExchanging = false;
  #scratch = new Float64Array(fixedBytes(1024));

  constructor(shim: Shim) {
    const place = new Int32Array(fixedBytes(12));
    const name = new Uint8Array(fixedBytes(4096));
    shim.undula_start(place, name);
    this.#shim = shim;
    this.rank = place[0];
    this.count = place[1];
    const own = { machine: new TextDecoder().decode(name).split("\0")[0], core: place[2] };
    const beside = this.gather(own).filter(({ machine }) => machine === own.machine);
    this.onMachine = beside.length;
    this.onCores = beside.filter(({ core }) => core === own.core).length;
    shim.undula_spin_for(this.onCores > navigator.hardwareConcurrency ? SPIN_SECONDS.crowded : SPIN_SECONDS.alone);
  }

  releaseMemory(): void {
    collectGarbage();
    this.#shim.undula_trim();
  }

  keepLargest(numbers: Float64Array): void {
    this.#announce(CALLS.largest);
    // What MPI makes of a NaN depends on the order in which it meets the ranks.
    for (let i = 0; i < numbers.length; i++) if (Number.isNaN(numbers[i])) numbers[i] = Infinity;
    this.#reduce(numbers, false);
  }

  addUp(numbers: Float64Array): void {
    this.#announce(CALLS.sum);
    this.#reduce(numbers, true);
  }

  gather<T>(value: T): T[] {
    const bytes = serialize(value);
    this.#announce(CALLS.gather);
    return this.#gather(bytes, true);
  }

  gatherAtFirst<T>(value: T): T[] {
    const bytes = serialize(value);
    this.#announce(CALLS.gatherAtFirst);
    return this.#gather(bytes, false);
  }

  connect(partners: readonly Partner[]): Exchange {
    this.#announce(CALLS.meet);
    this.#partners = partners;
    return {
      start: () => {
        this.#finishExchange();
        this.#beginRollCall(CALLS.exchange);
        this.#swap();
        this.#isExchanging = true;
      },
      progress: () => void this.#shim.undula_progress(),
      finish: () => this.#finishExchange(),
    };
  }

  together<T>(action: () => T): T {
    const succeed = <Value>(value: Value) => {
      this.#announce(CALLS.meet);
      return value;
    };
    const fail = (error: unknown) => {
      const shared = this.#share(error);
      // If nothing catches it, all ranks end at once, and none need abort.
      this.#shim.undula_expect_end(1);
      throw shared;
    };
    let result: T;
    this.#shim.undula_expect_end(0);
    try {
      result = action();
    } catch (error) {
      return fail(error);
    }
    return result instanceof Promise ? result.then(succeed, fail) as T : succeed(result);
  }

  #reduce(numbers: Float64Array, isSum: boolean): void {
    if (this.#scratch.length < numbers.length) this.#scratch = new Float64Array(fixedBytes(numbers.byteLength));
    this.#scratch.set(numbers);
    this.#shim.undula_reduce(this.#scratch, numbers.length, Number(isSum));
    this.#shim.undula_wait();
    numbers.set(this.#scratch.subarray(0, numbers.length));
  }

  #gather<T>(own: Uint8Array, toAll: boolean): T[] {
    const sizes = new Float64Array(this.count).fill(own.length, this.rank, this.rank + 1);
    this.#reduce(sizes, true);
    if (sum(sizes) > MOST_BYTES) throw new Error("The ranks cannot gather more than 2 GiB at a time");
    const receives = toAll || this.rank === 0;
    const lengths = new Int32Array(fixedBytes(4 * this.count));
    const starts = new Int32Array(fixedBytes(4 * this.count));
    lengths.set(sizes);
    for (let rank = 1; rank < this.count; rank++) starts[rank] = starts[rank - 1] + lengths[rank - 1];
    const all = new Uint8Array(fixedBytes(receives ? sum(sizes) : 0));
    this.#shim.undula_gather(own, all, lengths, starts, Number(toAll));
    this.#shim.undula_wait();
    if (!receives) return [];
    return Array.from(sizes, (size, rank) => deserialize(all.slice(starts[rank], starts[rank] + size)));
  }

  #swap(): void {
    for (const { rank, outgoing, incoming } of this.#partners) {
      this.#shim.undula_swap(rank, outgoing, outgoing.length, incoming, incoming.length);
    }
  }

  /** Without a call, this rank has failed. */
  #beginRollCall(call?: number): void {
    this.#rollCall.set(call ? [0, call, -call] : [1, 0, -Infinity]);
    this.#shim.undula_reduce(this.#rollCall, this.#rollCall.length, 0);
  }

  /** Waits for the roll call, and returns the call that the ranks make unless they have failed. */
  #endRollCall(): number {
    this.#shim.undula_wait();
    const [, most, leastNegated] = this.#rollCall;
    if (most === 0 || most === -leastNegated) return most;
    // A rank that has ended gives the reason itself.
    if (most !== CALLS.end && this.rank === 0) {
      console.error("error: The ranks no longer do the same. Every rank must make the same calls in the same order");
    }
    this.#shim.undula_abort();
    return most;
  }

  #throwIfAnyFailed(): void {
    this.#endRollCall();
    if (this.#rollCall[0]) throw this.#agree();
  }

  #announce(call: number): void {
    this.#finishExchange();
    this.#beginRollCall(call);
    this.#throwIfAnyFailed();
  }

  #finishExchange(): void {
    if (!this.#isExchanging) return;
    this.#isExchanging = false;
    this.#throwIfAnyFailed();
  }

  /** Tells the others of an error, unless they know already. It returns the error that all ranks throw. */
  #share(error: unknown): unknown {
    if (isShared(error)) return error;
    try {
      this.#finishExchange();
    } catch (earlier) {
      return earlier;
    }
    this.#beginRollCall();
    const call = this.#endRollCall();
    if (call === CALLS.end) this.#shim.undula_abort();
    // The others have sent their traces already, and wait for this rank's.
    if (call === CALLS.exchange) this.#swap();
    this.#shim.undula_wait();
    return this.#agree({ error });
  }

  /** The error of the first rank that has one. */
  #agree(own?: { readonly error: unknown }): Error {
    const failures = this.#gather<Failure | undefined>(serialize(own && describe(own.error)), true);
    const first = failures.findIndex(Boolean);
    if (first === this.rank && own!.error instanceof Error) return markShared(own!.error);
    const { name, message } = failures[first]!;
    return markShared(Object.assign(new Error(message), { name, rank: first }));
  }
}
