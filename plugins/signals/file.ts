/** Getting a user's file, and saying what is wrong with it. */

/** A file's path or `file:` URL, or its bytes. */
export type FileSource = string | URL | Uint8Array;

/** The largest WAV file, and the largest text file, in bytes. */
export const MOST_WAV_BYTES = 128 * 2 ** 20;
export const MOST_TEXT_BYTES = 32 * 2 ** 20;

/** What is wrong with a file's contents. {@linkcode readWith} adds the file's name. */
export class FileFault extends Error {
  constructor(reason: string, line?: number) {
    super(line === undefined ? reason : `line ${line}: ${reason}`);
  }
}

export function checkSize(size: number, most: number): void {
  if (size <= most) return;
  throw new FileFault(
    `it has ${(size / 2 ** 20).toFixed(1)} MiB, but a WAV file may have ${MOST_WAV_BYTES / 2 ** 20} MiB and a text ` +
      `file ${MOST_TEXT_BYTES / 2 ** 20} MiB. Cut it down to the part that you need`,
  );
}

function bytesAt(path: string | URL): Uint8Array {
  try {
    const { isFile, size } = Deno.statSync(path);
    if (!isFile) throw new FileFault("it is not a file");
    checkSize(size, MOST_WAV_BYTES);
    return Deno.readFileSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) throw new FileFault("there is no such file");
    if (error instanceof Deno.errors.NotCapable) throw new FileFault("run Deno with --allow-read");
    throw new FileFault((error as Error).message);
  }
}

/** Hands a file's bytes to a reader, and puts the file's name into the reader's faults and warnings. */
export async function readWith<T>(
  source: FileSource,
  onWarning: (message: string) => void,
  reader: (bytes: Uint8Array, warn: (message: string) => void) => Promise<T>,
): Promise<T> {
  const isBytes = source instanceof Uint8Array;
  if (!isBytes && typeof source !== "string" && !(source instanceof URL)) {
    throw new Error(`A file must be given as a path, a URL or bytes; got ${Deno.inspect(source, { depth: 0 })}`);
  }
  const name = isBytes ? "the given bytes" : `"${source}"`;
  try {
    const bytes = isBytes ? source : bytesAt(source);
    if (bytes.length === 0) throw new FileFault("it is empty");
    checkSize(bytes.length, MOST_WAV_BYTES);
    return await reader(bytes, (message) => onWarning(`In ${name}, ${message}`));
  } catch (cause) {
    if (cause instanceof FileFault) throw new Error(`Cannot read ${name}: ${cause.message}`);
    throw cause;
  }
}

/** A piece of a file, as a message quotes it. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** The place of a choice among names. It is a number from 1, or a name in any case, with or without its unit. */
export function placeAmong(key: string, choice: string | number | undefined, names: readonly string[]): number {
  const listed = names.slice(0, 20).map((name, k) => name === "" ? k + 1 : `${k + 1} (${quote(name)})`).join(", ");
  const all = names.length > 20 ? `${listed}, … ${names.length}` : listed;
  if (choice === undefined) {
    if (names.length === 1) return 0;
    throw new FileFault(`it has several ${key}s: ${all}. Choose one with "${key}"`);
  }
  const plain = (name: string) => name.normalize().trim().toLowerCase();
  const named = (form: (name: string) => string) =>
    [...names.keys()].filter((k) => typeof choice === "number" ? k + 1 === choice : form(names[k]) === plain(choice));
  const exact = named(plain);
  const matches = exact.length > 0 ? exact : named((name) => plain(name.split(/[([]/)[0]));
  if (matches.length === 1) return matches[0];
  const fault = matches.length === 0 ? "no" : "more than one";
  throw new FileFault(`it has ${fault} ${key} ${JSON.stringify(choice)}. Its ${key}s are ${all}`);
}
