/** How outputs reach the disk: checked before the run, and in a state that a resumed run can go on from. */
import { Buffer } from "node:buffer";
import { dirname } from "node:path";
import { option, type Run } from "../../core/mod.ts";

/** The module takes memory, so it is loaded only by a run that writes. */
const crc32 = (bytes: Uint8Array, start?: number) => process.getBuiltinModule("node:zlib").crc32(bytes, start);

/** Bytes, or text to be stored as UTF-8. */
type Chunk = Uint8Array | string;

export const pathOption = option.text("the file to write");
export const everyOption = option.number("the simulated time between writes", { above: 0 });
export const directoryOption = option.text("the folder to write in");
export const nameOption = option.custom<string>(
  "how the files' names start",
  "some text without slashes or control characters",
  (name) => typeof name === "string" && /^[^/\\\p{Cc}]+$/u.test(name),
);

/** The name of one file of a series. */
export function numbered(name: string, index: number, extension: string): string {
  return `${name}_${String(index).padStart(4, "0")}.${extension}`;
}

/** Throws unless the program was started with these permissions for a path. */
export function checkPermissions(path: string, ...names: ("read" | "write")[]): void {
  const missing = names.filter((name) => Deno.permissions.querySync({ name, path }).state !== "granted");
  if (missing.length === 0) return;
  const flags = missing.map((name) => `--allow-${name}`).join(" ");
  throw new Error(`An output lacks permission to ${missing.join(" and ")} "${path}": run Deno with ${flags}`);
}

/** Opens a file for writing and leaves it as it was, or absent. */
function probe(path: string): void {
  try {
    Deno.openSync(path, { write: true }).close();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    const folder = dirname(path);
    if (Deno.permissions.querySync({ name: "write", path: folder }).state === "granted") {
      Deno.mkdirSync(folder, { recursive: true });
    }
    Deno.openSync(path, { write: true, createNew: true }).close();
    Deno.removeSync(path);
  }
}

/** Makes a file's folder, and throws if the file cannot be written. */
export function checkWritable(path: string): void {
  checkPermissions(path, "write");
  try {
    probe(path);
  } catch (cause) {
    throw new Error(`Cannot write "${path}": ${(cause as Error).message}`, { cause });
  }
}

/** Throws if a resumed run would start a series anew over an earlier one, as when its path is spelled another way. */
export function checkUnclaimed(path: string, { joinsLate }: Run): void {
  if (!joinsLate) return;
  try {
    Deno.openSync(path, { write: true }).close();
  } catch {
    return;
  }
  throw new Error(
    `Cannot go on writing "${path}": it exists, but the checkpoint has no output with this path. ` +
      "Give the path as the first run did, or one that is free",
  );
}

/** Replaces what follows the first `keep` bytes of a file. It is on the disk when this returns. */
export function writeFile(path: string, chunks: Iterable<Chunk>, keep = 0): void {
  using file = Deno.openSync(path, { write: true, create: true });
  let length = file.seekSync(keep, Deno.SeekMode.Start);
  for (const chunk of chunks) {
    const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
    for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
    length += bytes.length;
  }
  file.truncateSync(length);
  file.syncSync();
}

/** How much of a growing file a checkpoint covers. */
export interface Mark {
  readonly length: number;
  readonly checksum: number;
}

/**
 * A file that gains an entry with each frame and is complete after each. On a resumed run it is cut back to the
 * checkpoint's mark, because a killed run may have written more.
 */
export class GrowingFile {
  #mark: Mark;

  constructor(readonly path: string, readonly trailer: string, saved?: Mark) {
    checkWritable(path);
    this.#mark = saved ?? { length: 0, checksum: 0 };
    if (this.empty) return;
    this.#checkUnchanged();
    this.append("");
  }

  get mark(): Mark {
    return this.#mark;
  }

  get empty(): boolean {
    return this.#mark.length === 0;
  }

  append(entry: Chunk): void {
    const bytes = Buffer.from(entry), { length, checksum } = this.#mark;
    writeFile(this.path, [Buffer.concat([bytes, Buffer.from(this.trailer)])], length);
    if (bytes.length > 0) this.#mark = { length: length + bytes.length, checksum: crc32(bytes, checksum) };
  }

  #checkUnchanged(): void {
    checkPermissions(this.path, "read");
    const { length, checksum } = this.#mark;
    let fault = "has changed since the checkpoint";
    try {
      const bytes = Deno.readFileSync(this.path);
      if (bytes.length >= length && crc32(bytes.subarray(0, length)) === checksum) return;
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
      fault = "is missing";
    }
    throw new Error(`Cannot go on writing "${this.path}": it ${fault}. Restore it, or give the output another path`);
  }
}
