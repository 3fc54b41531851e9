/** Reads a text file line by line, without its comments, and knows where it is. */
import { decode, MeshError, withoutMark } from "../shared/mesh_file.ts";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;

/** The lines that are neither blank nor comments. */
export class Lines {
  readonly #lines: { number: number; text: string }[];
  #next = 0;

  constructor(bytes: Uint8Array) {
    this.#lines = decode(withoutMark(bytes)).split(/\r\n|\r|\n/)
      .map((line, k) => ({ number: k + 1, text: line.trim() }))
      .filter(({ text }) => text !== "" && !text.startsWith("#"));
    if (this.#lines.length === 0) throw new MeshError("it is empty");
  }

  /** A line that is still to be read, or "" past the end. */
  peek(ahead = 0): string {
    return this.#lines[this.#next + ahead]?.text ?? "";
  }

  /** Whether the next line is a title, and not numbers. */
  seesTitle(ahead = 0): boolean {
    return /^[^\d+.-]/.test(this.peek(ahead));
  }

  /** Throws an error that names the last line read. */
  fail(problem: string): never {
    throw new MeshError(`at line ${this.#lines[Math.max(this.#next - 1, 0)].number}, ${problem}`);
  }

  /** The next line, which should hold `what`. */
  text(what: string): string {
    if (this.#next === this.#lines.length) this.fail(`the file ends before ${what}: it is cut off`);
    return this.#lines[this.#next++].text;
  }

  /** A line of finite numbers: `count` of them, if that is given. */
  numbers(what: string, count?: number): number[] {
    const numbers = this.text(what).split(/\s+/).map((word) => {
      const value = NUMBER.test(word) ? Number(word.replace(/d/i, "e")) : NaN;
      return Number.isFinite(value)
        ? value
        : this.fail(`expected ${what} but found ${JSON.stringify(word.slice(0, 40))}`);
    });
    if (count !== undefined && numbers.length !== count) {
      this.fail(`expected ${count} number${count === 1 ? "" : "s"} for ${what} but found ${numbers.length}`);
    }
    return numbers;
  }

  /** A line of whole numbers from `min` up. */
  integers(what: string, min: number, count?: number): number[] {
    const numbers = this.numbers(what, count);
    const bad = numbers.find((x) => !Number.isInteger(x) || x < min);
    return bad === undefined ? numbers : this.fail(`${what} must be whole numbers from ${min} up; got ${bad}`);
  }
}
