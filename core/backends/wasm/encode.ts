/**
 * Encodes the WebAssembly text that this folder prints: folded instructions, named locals, one imported memory, and
 * functions that are defined before they are called. `wabt` gives the same bytes, and a test holds that, but it takes
 * 17 MB and a third of a second for a typical module.
 */

const simd = (code: number) => [0xfd, ...unsigned(code)];

// deno-fmt-ignore
const OPCODES: Record<string, number[]> = {
  "br_if": [0x0d], "call": [0x10], "local.get": [0x20], "local.set": [0x21], "local.tee": [0x22],
  "i32.load": [0x28], "f64.load": [0x2b], "i32.store": [0x36], "f64.store": [0x39], "i32.const": [0x41], "i32.eqz": [0x45],
  "i32.ne": [0x47], "i32.add": [0x6a], "i32.mul": [0x6c], "i32.shl": [0x74],
  "v128.load": simd(0), "v128.load64_splat": simd(10), "v128.store": simd(11), "v128.const": simd(12),
  "v128.or": simd(80), "v128.bitselect": simd(82), "v128.any_true": simd(83), "v128.load64_lane": simd(87),
  "v128.load64_zero": simd(93), "i64x2.all_true": simd(195), "f64x2.gt": simd(74),
  "f64x2.abs": simd(236), "f64x2.neg": simd(237), "f64x2.sqrt": simd(239), "f64x2.add": simd(240),
  "f64x2.sub": simd(241), "f64x2.mul": simd(242), "f64x2.div": simd(243), "f64x2.pmax": simd(247),
  "f64x2.relaxed_madd": simd(263), "f64x2.relaxed_nmadd": simd(264),
};
const I32 = 0x7f;
const V128 = 0x7b;
const BLOCKS: Record<string, number> = { "(loop": 0x03, "(then": 0x04 };
const NO_RESULT = 0x40;
const END = 0x0b;

/** LEB128. With `signed`, a further byte keeps the top bit from reading as a sign. */
function unsigned(value: number, signed = false): number[] {
  const low = value & 0x7f;
  const rest = signed ? value >> 7 : value >>> 7;
  return rest === (signed && low & 0x40 ? -1 : 0) ? [low] : [low | 0x80, ...unsigned(rest, signed)];
}

type Bytes = ArrayLike<number>;

function join(parts: readonly Bytes[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
  return bytes;
}

const sized = (bytes: Bytes) => join([unsigned(bytes.length), bytes]);
const vector = (items: readonly Bytes[]) => join([unsigned(items.length), ...items]);
const name = (quoted: string) => sized(new TextEncoder().encode(quoted.slice(1, -1)));

const [SPACE, OPEN, CLOSE] = [..." ()"].map((letter) => letter.charCodeAt(0));
const endsWord = (letter: number) => letter <= SPACE || letter === OPEN || letter === CLOSE;

class Reader {
  #at = 0;
  /** The next token. An opening bracket comes with the word after it. */
  next = "";

  constructor(readonly text: string) {
    this.take();
  }

  /** A module has up to a million tokens, and a loop over the letters finds them far sooner than a pattern does. */
  take(): string {
    const { text, next: taken } = this;
    let start = this.#at;
    while (start < text.length && text.charCodeAt(start) <= SPACE) start++;
    let end = start + 1;
    if (start >= text.length || text.charCodeAt(start) === CLOSE) this.next = ")";
    else {
      while (end < text.length && !endsWord(text.charCodeAt(end))) end++;
      this.next = text.slice(start, end);
    }
    this.#at = end;
    return taken;
  }

  /** The words up to the next bracket. */
  words(): string[] {
    const words = [];
    while (this.next !== ")" && this.next[0] !== "(") words.push(this.take());
    return words;
  }

  /** The words of the next list if it starts with `head`. */
  list(head: string): string[] | undefined {
    if (this.next !== `(${head}`) return undefined;
    const words = (this.take(), this.words());
    return (this.take(), words);
  }
}

/** Each instruction's bytes up to its immediates, by the token that opens it. */
const PREFIXES = new Map(
  Object.entries(OPCODES).map(([op, bytes]) => {
    // An access has its natural alignment, and no offset of its own.
    const access = /load|store/.test(op) ? [op.includes("64") ? 3 : op.startsWith("i32") ? 2 : 4, 0] : [];
    return [`(${op}`, [...bytes, ...access]];
  }),
);

/** Appends the instructions up to a closing bracket, and takes that bracket. */
function instructions(
  reader: Reader,
  names: ReadonlyMap<string, number>,
  labels: readonly string[],
  code: number[],
): void {
  for (let head = reader.take(); head !== ")"; head = reader.take()) {
    const prefix = PREFIXES.get(head);
    const words = reader.words();
    if (prefix) {
      instructions(reader, names, labels, code);
      for (const byte of prefix) code.push(byte);
      for (const byte of immediates(head, words, names, labels)) code.push(byte);
    } else if (head === "(if") instructions(reader, names, labels, code);
    else {
      code.push(BLOCKS[head], NO_RESULT);
      instructions(reader, names, [words[0], ...labels], code);
      code.push(END);
    }
  }
}

function immediates(
  head: string,
  words: string[],
  names: ReadonlyMap<string, number>,
  labels: readonly string[],
): number[] {
  if (words[0]?.[0] === "$") return unsigned(head === "(br_if" ? labels.indexOf(words[0]) : names.get(words[0])!);
  if (head === "(i32.const") return unsigned(Number(words[0]), true);
  if (head === "(v128.const") return [...new Uint8Array(Float64Array.from(words.slice(1), Number).buffer)];
  return words.map(Number);
}

export function encode(text: string): Uint8Array<ArrayBuffer> {
  const reader = new Reader(text);
  const functions: [string, number][] = [];
  const arities: number[] = [];
  const types: Bytes[] = [];
  const exports: Bytes[] = [];
  const bodies: Bytes[] = [];
  const [from, memory] = (reader.take(), reader.take(), reader.words());
  const [min, max, shared] = reader.list("memory")!;
  const imported = join([name(from), name(memory), [2, shared ? 3 : 1], unsigned(+min), unsigned(+max)]);
  for (reader.take(); reader.take() === "(func";) {
    const [id] = reader.words();
    const exported = reader.list("export");
    const names = new Map(functions);
    const code: number[] = [];
    const locals: [count: number, type: number][] = [];
    let count = 0;
    for (let words; (words = reader.list("param"));) names.set(words[0], count++);
    if (!arities.includes(count)) arities.push(count);
    types.push(unsigned(arities.indexOf(count)));
    for (let words; (words = reader.list("local")); locals.at(-1)![0]++) {
      const type = words[1] === "i32" ? I32 : V128;
      names.set(words[0], count++);
      if (locals.at(-1)?.[1] !== type) locals.push([0, type]);
    }
    instructions(reader, names, [], code);
    if (exported) exports.push(join([name(exported[0]), [0], unsigned(bodies.length)]));
    functions.push([id, bodies.length]);
    bodies.push(sized(join([vector(locals.map(([run, type]) => [...unsigned(run), type])), code, [END]])));
  }
  // Every function takes addresses and returns nothing.
  const signatures = arities.map((arity) => [0x60, arity, ...new Array(arity).fill(I32), 0]);
  const sections = { 1: signatures, 2: [imported], 3: types, 7: exports, 10: bodies };
  const encoded = Object.entries(sections).flatMap(([id, items]) => [[+id], sized(vector(items))]);
  return join([[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0], ...encoded]);
}
