/** Reads lines and numbers, as text or binary, and knows where it is. */
import { decode, MeshError, withoutMark } from "../shared/mesh_file.ts";

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const MINUS = 0x2d;
const ZERO = 0x30;
const CUT_OFF = "the file ends before the section does: it is cut off";
const WINDOW = 1 << 16;
const oneCharacterPerByte = new TextDecoder("windows-1252");

/** How a binary file stores numbers. */
export interface BinaryLayout {
  readonly littleEndian: boolean;
  /** The bytes of a `size_t`. */
  readonly sizeBytes: number;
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
    throw new MeshError(`at ${place}${this.section && `, in $${this.section}`}, ${cause}`);
  }

  /** Fails on the last thing read. */
  unexpected(expected: string): never {
    const found = decode(this.#bytes.subarray(this.#start, Math.min(this.#at, this.#start + 40))).trim();
    this.fail(`expected ${expected} but found ${JSON.stringify(found)}`);
  }

  /** Skips blank space, and tells whether nothing is left. */
  atEnd(): boolean {
    const bytes = this.#bytes;
    let at = this.#at;
    while (at < bytes.length && bytes[at] <= SPACE) at++;
    this.#at = at;
    return at >= bytes.length;
  }

  /** Passes over the next word if it starts with this one's first letter, and tells whether it did. */
  skipWord(word: string): boolean {
    if (this.atEnd() || this.#bytes[this.#at] !== word.charCodeAt(0)) return false;
    this.#word();
    return decode(this.#bytes.subarray(this.#start, this.#at)) === word || this.unexpected(word);
  }

  /** In binary data, passes over the next `long` if it is negative, and tells whether it did. */
  skipNegativeSize(): boolean {
    const { littleEndian, sizeBytes } = this.layout!;
    const start = this.#take(sizeBytes);
    const isNegative = this.#view.getInt8(littleEndian ? start + sizeBytes - 1 : start) < 0;
    if (!isNegative) this.#at = start;
    return isNegative;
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
    this.#begin();
    // Most of a file is whole numbers, so they are read in one pass over their bytes.
    const bytes = this.#bytes;
    const isNegative = bytes[this.#at] === MINUS;
    const first = isNegative ? this.#at + 1 : this.#at;
    let at = first;
    let value = 0;
    let hasOnlyDigits = true;
    for (; at < bytes.length && bytes[at] > SPACE; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) hasOnlyDigits = false;
      value = 10 * value + digit;
    }
    this.#at = at;
    if (!hasOnlyDigits || at === first || value > Number.MAX_SAFE_INTEGER) this.unexpected("a whole number");
    return isNegative ? -value : value;
  }

  /** A `size_t`. */
  size(): number {
    if (!this.#binary || this.layout!.sizeBytes === 4) {
      const value = this.integer();
      return value >= 0 ? value : this.unexpected("a number that is not negative");
    }
    const first = this.integer() >>> 0;
    const second = this.integer() >>> 0;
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

  /** Items, by default as many as a `size_t` announces. The list grows as it is read: a damaged count may be huge. */
  list<T>(item: () => T, count: number = this.size()): T[] {
    const items = [];
    for (let left = count; left > 0; left--) items.push(item());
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
