/** A list of numbers that grows as a file is read. An ordinary array would take several times the memory. */
export class NumberList<Values extends Int32Array | Float64Array> {
  length = 0;
  #values: Values;
  readonly #Type: new (length: number) => Values;

  constructor(Type: new (length: number) => Values) {
    this.#Type = Type;
    this.#values = new Type(64);
  }

  /** The numbers so far. They are not copied. */
  get values(): Values {
    return this.#values.subarray(0, this.length) as Values;
  }

  push(value: number): void {
    if (this.length === this.#values.length) {
      const longer = new this.#Type(2 * this.length);
      longer.set(this.#values);
      this.#values = longer;
    }
    this.#values[this.length++] = value;
  }
}
