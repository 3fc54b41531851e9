/** What the readers of mesh files share. */
import { option, type Options } from "../../../core/mod.ts";

/** A fault of a mesh that the user gave. Whoever catches it adds where the mesh came from. */
export class MeshError extends Error {}

/** The two ways to give a file. */
interface FileSource {
  path?: string | URL;
  bytes?: Uint8Array;
}

/** The options that give a file, whose kind is told in `description`. */
export function fileOptions(description: string): Options<FileSource> {
  const isPath = (x: unknown) => x instanceof URL || (typeof x === "string" && x !== "");
  return {
    path: option.custom<string | URL>(description, "a path or a file URL", isPath).optional(),
    bytes: option.custom<Uint8Array>("the file's contents", "a Uint8Array", (x) => x instanceof Uint8Array).optional(),
  };
}

async function readFile(path: string | URL): Promise<Uint8Array> {
  try {
    return await Deno.readFile(typeof path === "string" && path.startsWith("file://") ? new URL(path) : path);
  } catch (cause) {
    throw new MeshError((cause as Error).message, { cause });
  }
}

/** Hands a file's contents to `read`, and names the file and its format in the errors. */
export async function withFile<T>(format: string, source: FileSource, read: (bytes: Uint8Array) => T): Promise<T> {
  try {
    return read(source.bytes ?? await readFile(source.path!));
  } catch (error) {
    if (!(error instanceof MeshError)) throw error;
    const file = source.path ? `file "${source.path}"` : `mesh given as "bytes"`;
    throw new Error(`Cannot read the ${format} ${file}: ${error.message}`, { cause: error.cause });
  }
}

/** The text of some bytes. Names are copied from scripts, which may have been saved in the old Western encoding. */
export function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** Drops a byte-order mark, and turns UTF-16 text into UTF-8. */
export function withoutMark(bytes: Uint8Array): Uint8Array {
  const mark = bytes[0] << 8 | bytes[1];
  if (mark === 0xefbb) return bytes.subarray(3);
  if (mark !== 0xfffe && mark !== 0xfeff) return bytes;
  return new TextEncoder().encode(new TextDecoder(mark === 0xfffe ? "utf-16le" : "utf-16be").decode(bytes));
}
