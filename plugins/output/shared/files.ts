/** How outputs reach the disk: checked before the run, never half written under their own name, and named in errors. */
import { Buffer } from "node:buffer";
import { dirname } from "node:path";
import { option, type Run } from "../../../core/mod.ts";
import { PARTIAL, permitted, realPath } from "./places.ts";

export { realPath, reserve } from "./places.ts";

/** Bytes, or text to be stored as UTF-8. */
export type Chunk = Uint8Array | string;

export const pathOption = option.text("the file to write");
export const everyOption = option.number("the simulated time between writes", { above: 0 });

/** Names of a stream that the process has open. It may lead to a file, but one that is not ours to replace. */
const OPEN_STREAM = /^\/(dev\/(stdin|stdout|stderr|fd\/\d+)|proc\/[^/]+\/fd\/\d+)$/;

/** How much of a file's start stays blank until the rest is written, where it has to be written in place. */
const HEAD_BYTES = 64;

export function bytesOf(chunk: Chunk): Uint8Array {
  return typeof chunk === "string" ? Buffer.from(chunk) : chunk;
}

/** Does something to an output's file, and adds the path to any error. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new Error(`Cannot write "${path}": ${(cause as Error).message}`, { cause });
  }
}

/** Throws unless the program was started with these permissions for a path. */
export function checkPermissions(path: string, ...names: ("read" | "write")[]): void {
  const missing = names.filter((name) => !permitted(name, path));
  if (missing.length === 0) return;
  const flags = missing.map((name) => `--allow-${name}`).join(" ");
  throw new Error(`An output lacks permission to ${missing.join(" and ")} "${path}": run Deno with ${flags}`);
}

/** What a path holds. A device, such as `/dev/null`, takes bytes but keeps none, and must never be renamed over. */
export type Occupant = { kind: "nothing" | "device" } | { kind: "file"; size: number; mode: number };

/** Looks at a path by opening it for writing, and throws if an output cannot use what is there. */
export function occupantOf(path: string): Occupant {
  // The module takes memory, so it is loaded only by a run that writes.
  const fs = process.getBuiltinModule("node:fs");
  const stream = () => new Error("it is a pipe or an open stream. Give the path of a file, or /dev/null");
  if (OPEN_STREAM.test(path) || OPEN_STREAM.test(realPath(path, 0))) throw stream();
  let descriptor: number;
  try {
    // Deno's own way to open a file would wait for ever at a pipe that has no reader.
    descriptor = fs.openSync(path, fs.constants.O_WRONLY | fs.constants.O_NONBLOCK);
  } catch (error) {
    const { code } = error as { code?: string };
    if (code === "ENOENT") return { kind: "nothing" };
    throw code === "ENXIO" ? stream() : error;
  }
  const status = fs.fstatSync(descriptor);
  fs.closeSync(descriptor);
  if (status.isFile()) return { kind: "file", size: status.size, mode: status.mode };
  if (status.isCharacterDevice()) return { kind: "device" };
  throw stream();
}

/** Makes a file's folder, and throws if the file cannot be written. It leaves the file as it was, or absent. */
export function checkWritable(path: string): void {
  checkPermissions(path, "write");
  writing(path, () => {
    if (occupantOf(path).kind !== "nothing") return;
    if (permitted("write", dirname(path))) Deno.mkdirSync(dirname(path), { recursive: true });
    const real = realPath(path);
    Deno.openSync(real, { write: true, createNew: true }).close();
    Deno.removeSync(real);
  });
}

/** Throws if a resumed run would start a series anew over an earlier one, which the checkpoint does not know. */
export function checkUnclaimed(path: string, { joinsLate }: Run): void {
  if (!joinsLate) return;
  checkPermissions(path, "write");
  if (writing(path, () => occupantOf(path)).kind !== "file") return;
  throw new Error(
    `Cannot go on writing "${path}": it exists, but the checkpoint has no output with this path. ` +
      "Give the path as the first run did, or one that is free",
  );
}

/** Removes a file, and tells whether there was one. */
export function removeFile(path: string): boolean {
  try {
    Deno.removeSync(path);
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}

function writeAll(file: Deno.FsFile, chunks: Iterable<Chunk>): void {
  for (const chunk of chunks) {
    const bytes = bytesOf(chunk);
    for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
  }
}

function writeToDevice(path: string, chunks: Iterable<Chunk>): void {
  using device = Deno.openSync(path, { write: true });
  writeAll(device, chunks);
}

/** Empties a file and fills it. Its start goes in last, so that no reader takes a part of it for the whole. */
function writeInPlace(path: string, chunks: Iterable<Chunk>): void {
  using file = Deno.openSync(path, { write: true, create: true, truncate: true });
  let head: Uint8Array | undefined;
  for (const chunk of chunks) {
    let rest = bytesOf(chunk);
    if (!head) {
      head = Uint8Array.from(rest.subarray(0, HEAD_BYTES));
      rest = rest.subarray(head.length);
      file.seekSync(head.length, Deno.SeekMode.Start);
    }
    writeAll(file, [rest]);
  }
  file.seekSync(0, Deno.SeekMode.Start);
  writeAll(file, [head ?? ""]);
  file.syncSync();
}

/** Writes a file beside its place and then renames it. It returns false at once if that is not possible there. */
function writeAndRename(path: string, chunks: Iterable<Chunk>, mode?: number): boolean {
  const partial = path + PARTIAL;
  if (![path, partial].every((name) => permitted("read", name) && permitted("write", name))) return false;
  try {
    removeFile(partial);
    Deno.openSync(partial, { write: true, createNew: true, mode }).close();
  } catch {
    // The folder may be closed to us while the file is not, or the longer name may be too long.
    return false;
  }
  try {
    writeInPlace(partial, chunks);
    Deno.renameSync(partial, path);
    return true;
  } catch (error) {
    removeFile(partial);
    throw error;
  }
}

/**
 * Replaces a file, which is on the disk when this returns. With permission to read, which Deno wants for a rename, the
 * earlier file stays until the new one is whole. A link stays a link.
 */
export function writeFile(path: string, chunks: Iterable<Chunk>): void {
  writing(path, () => {
    const occupant = occupantOf(path);
    if (occupant.kind === "device") return writeToDevice(path, chunks);
    const mode = occupant.kind === "file" ? occupant.mode : undefined;
    if (!writeAndRename(realPath(path), chunks, mode)) writeInPlace(path, chunks);
  });
}

/** Writes bytes over a file from a position on, or past its end. If they do not fit, the file keeps its length. */
export function writeAt(path: string, position: number, bytes: Uint8Array): void {
  writing(path, () => {
    const occupant = occupantOf(path);
    if (occupant.kind === "device") return writeToDevice(path, [bytes]);
    if (occupant.kind !== "file") throw new Error("it was removed during the run");
    if (occupant.size < position) throw new Error("it was shortened during the run");
    using file = Deno.openSync(path, { write: true });
    try {
      file.seekSync(position, Deno.SeekMode.Start);
      writeAll(file, [bytes]);
      file.syncSync();
    } catch (error) {
      file.truncateSync(occupant.size);
      throw error;
    }
  });
}
