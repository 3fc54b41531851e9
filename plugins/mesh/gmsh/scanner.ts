/** Reads lines and numbers, as text or binary, and knows where it is. */
import { MeshFileError } from "./contents.ts";

const [LINE_FEED, RETURN, SPACE, MINUS, ZERO] = [..."\n\r -0"].map((character) => character.charCodeAt(0));
const CUT_OFF = "the file ends before the section does: it is cut off";
const WINDOW = 1 << 16;
const oneCharacterPerByte = new TextDecoder("windows-1252");

/** How a binary file stores numbers. */
export interface BinaryLayout {
  readonly littleEndian: boolean;
  /** The bytes of a `size_t`. */
  readonly sizeBytes: number;
}

/** Gmsh copies names byte for byte from a script, which may have been saved in the old Western encoding. */
function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return oneCharacterPerByte.decode(bytes);
  }
}

/** Drops a byte-order mark, and turns UTF-16 text into UTF-8. */
function withoutMark(bytes: Uint8Array): Uint8Array {
  const mark = bytes[0] << 8 | bytes[1];
  if (mark === 0xefbb) return bytes.subarray(3);
  if (mark !== 0xfffe && mark !== 0xfeff) return bytes;
  return new TextEncoder().encode(new TextDecoder(mark === 0xfffe ? "utf-16le" : "utf-16be").decode(bytes));
}

/** A place in a file that only moves forward. */
export class Scanner {
  /** Set for a binary file. */
  layout?: BinaryLayout;
  /** The section being read, without its `$`. */
  section = "";
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  #binary = false;
  #at = 0;
  /** Where the last thing read began. */
  #start = 0;
  /** A stretch of the file as a string: slicing it is much faster than decoding each number. */
  #window = { start: 0, text: "" };

  constructor(bytes: Uint8Array) {
    this.#bytes = withoutMark(bytes);
    this.#view = new DataView(this.#bytes.buffer, this.#bytes.byteOffset, this.#bytes.length);
  }

  /** Throws an error that names the place. At the very end of the file, the real cause is that the rest is missing. */
  fail(problem: string): never {
    let line = 1;
    for (let i = 0; i < this.#start; i++) {
      if (this.#bytes[i] === LINE_FEED || (this.#bytes[i] === RETURN && this.#bytes[i + 1] !== LINE_FEED)) line++;
    }
    const cause = this.section && this.atEnd() ? CUT_OFF : problem;
    const place = this.layout ? `byte ${this.#start}` : `line ${line}`;
    throw new MeshFileError(`at ${place}${this.section && `, in $${this.section}`}, ${cause}`);
  }

  /** Fails on the last thing read. */
  unexpected(expected: string): never {
    const found = decode(this.#bytes.subarray(this.#start, Math.min(this.#at, this.#start + 40))).trim();
    this.fail(`expected ${expected} but found ${JSON.stringify(found)}`);
  }

  /** Skips blank space, and tells whether nothing is left. */
  atEnd(): boolean {
    while (this.#bytes[this.#at] <= SPACE) this.#at++;
    return this.#at >= this.#bytes.length;
  }

  /** Whether the next text begins with a character. */
  sees(character: string): boolean {
    return !this.atEnd() && this.#bytes[this.#at] === character.charCodeAt(0);
  }

  /** The rest of this line, or else the next one that is not blank. Numbers that follow are read as text. */
  line(): string {
    this.#binary = false;
    this.#begin();
    while (!this.#atLineEnd()) this.#at++;
    return decode(this.#bytes.subarray(this.#start, this.#at)).trim();
  }

  /** In a binary file, goes to the next line and reads the numbers from there on as binary. */
  beginData(): void {
    if (!this.layout) return;
    this.#at = this.#bytes.indexOf(LINE_FEED, this.#at) + 1 || this.#bytes.length;
    this.#binary = true;
  }

  /** In text, insists that the line ends here, so that a number too many or too few does not shift all the rest. */
  endRecord(): void {
    if (this.#binary) return;
    while (!this.#atLineEnd() && this.#bytes[this.#at] <= SPACE) this.#at++;
    if (!this.#atLineEnd()) this.fail("this line has too many numbers, or the one before has too few");
  }

  /** Goes past the end of the current section. */
  skipSection(): void {
    const end = `$End${this.section}`;
    do {
      this.#at = this.#bytes.indexOf(end.charCodeAt(0), this.#at);
      if (this.#at < 0) this.#cutOff();
    } while (!this.#skipLine(end));
  }

  /** An `int`. */
  integer(): number {
    if (this.#binary) return this.#view.getInt32(this.#take(4), this.layout!.littleEndian);
    this.#word();
    const sign = this.#bytes[this.#start] === MINUS && this.#at > this.#start + 1 ? -1 : 1;
    let value = 0;
    for (let i = sign < 0 ? this.#start + 1 : this.#start; i < this.#at; i++) {
      const digit = this.#bytes[i] - ZERO;
      value = digit >= 0 && digit <= 9 ? 10 * value + digit : NaN;
    }
    return Number.isSafeInteger(value) ? sign * value : this.unexpected("a whole number");
  }

  /** A `size_t`. */
  size(): number {
    if (!this.#binary || this.layout!.sizeBytes === 4) {
      const value = this.integer();
      return value >= 0 ? value : this.unexpected("a number that is not negative");
    }
    const [first, second] = [this.integer() >>> 0, this.integer() >>> 0];
    return this.layout!.littleEndian ? first + second * 2 ** 32 : second + first * 2 ** 32;
  }

  /** A finite `double`. */
  real(): number {
    const value = this.#anyReal();
    return Number.isFinite(value) ? value : this.unexpected("a finite number");
  }

  /** Passes over some `double`s whose values do not matter. */
  skipReals(count: number): void {
    for (let i = 0; i < count; i++) this.#anyReal();
  }

  /** As many items as a `size_t` announces. The list grows as it is read, since a damaged count may be huge. */
  list<T>(item: () => T): T[] {
    const items = [];
    for (let left = this.size(); left > 0; left--) items.push(item());
    return items;
  }

  #anyReal(): number {
    if (this.#binary) return this.#view.getFloat64(this.#take(8), this.layout!.littleEndian);
    this.#word();
    if (this.#at > this.#window.start + this.#window.text.length) {
      const text = oneCharacterPerByte.decode(this.#bytes.subarray(this.#start, this.#at + WINDOW));
      this.#window = { start: this.#start, text };
    }
    return Number(this.#window.text.slice(this.#start - this.#window.start, this.#at - this.#window.start));
  }

  /** Skips a line if it is this one, and otherwise one byte. */
  #skipLine(line: string): boolean {
    const start = this.#at;
    if (this.#bytes[start + 1] === line.charCodeAt(1) && this.line() === line) return true;
    this.#at = start + 1;
    return false;
  }

  #atLineEnd(): boolean {
    const byte = this.#bytes[this.#at];
    return byte === undefined || byte === LINE_FEED || byte === RETURN;
  }

  #begin(): void {
    if (this.atEnd()) this.#cutOff();
    this.#start = this.#at;
  }

  #word(): void {
    this.#begin();
    while (this.#bytes[this.#at] > SPACE) this.#at++;
  }

  #take(length: number): number {
    if (this.#at + length > this.#bytes.length) this.#cutOff();
    this.#start = this.#at;
    this.#at += length;
    return this.#start;
  }

  #cutOff(): never {
    this.#start = this.#bytes.length - 1;
    this.#at = this.#bytes.length;
    this.fail(CUT_OFF);
  }
}
