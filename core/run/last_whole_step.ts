/** What a run goes back to if it is cut short. */
import type { Reading } from "./clock.ts";

/** The last step that was completed and recorded. A step changes the state in place, so it may have to be copied. */
export class LastWholeStep {
  readonly #state: Float64Array;
  #kept: "in place" | "in the copy" | "nowhere" = "in place";
  #copy?: Float64Array;

  constructor(state: Float64Array, public reading: Reading) {
    this.#state = state;
  }

  /** Whether its state has blown up, or is being changed with no copy. */
  get isLost(): boolean {
    return this.#kept === "nowhere";
  }

  /** Takes the present state as that of a further whole step. */
  advanceTo(reading: Reading): void {
    this.reading = reading;
    this.#kept = "in place";
  }

  /** Copies the state, which is about to change. */
  save(): void {
    this.#copy ??= new Float64Array(this.#state.length);
    this.#copy.set(this.#state);
    this.#kept = "in the copy";
  }

  /** Puts the state back, if it was saved. */
  restore(): void {
    if (this.#kept !== "in the copy") return;
    this.#state.set(this.#copy!);
    this.#kept = "in place";
  }

  markLost(): void {
    this.#kept = "nowhere";
  }

  /** Frees the copy's memory, once the run is over. */
  release(): void {
    this.#copy = undefined;
  }
}
