/** The bytes of a checkpoint, from a file or from memory, and how every version of them starts. */

/** Where a checkpoint is. */
export type Origin = string | URL | Uint8Array;

/** Bytes that can be read from any place. */
export interface Source {
  readonly length: number;
  /** Fills an array with the bytes from an offset on. */
  read(offset: number, into: Uint8Array): void;
  close(): void;
}

/** Says why a checkpoint cannot be used. The message follows "Cannot resume from …:". */
export class Refusal extends Error {}

export const MAGIC = new TextEncoder().encode("UNDULACP");
/** The length of the magic, the version and the header's length. */
export const PREFIX_BYTES = 16;
export const CHECKSUM_BYTES = 32;

export async function checksumOf(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
}

/** Whether the last bytes are the checksum of those before them. */
export async function endsInChecksum(bytes: Uint8Array<ArrayBuffer>): Promise<boolean> {
  const checksum = await checksumOf(bytes.subarray(0, -CHECKSUM_BYTES));
  return checksum.every((byte, i) => bytes.at(i - CHECKSUM_BYTES) === byte);
}

export function damaged(detail: string): Refusal {
  return new Refusal(`the checkpoint is damaged or cut off: ${detail}`);
}

/** The first bytes of a source. */
export function startOf(source: Source, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(Math.min(length, source.length));
  source.read(0, bytes);
  return bytes;
}

/** The version of a checkpoint, and the length of its header. */
export function readPrefix(source: Source): { version: number; headerBytes: number } {
  const bytes = startOf(source, PREFIX_BYTES);
  if (MAGIC.some((byte, i) => bytes[i] !== byte)) throw new Refusal("it is no checkpoint, or its start is damaged");
  if (source.length < PREFIX_BYTES + CHECKSUM_BYTES) throw damaged("it has no header");
  const view = new DataView(bytes.buffer);
  return { version: view.getUint32(8, true), headerBytes: view.getUint32(12, true) };
}

function inMemory(bytes: Uint8Array): Source {
  return {
    length: bytes.length,
    read: (offset, into) => into.set(bytes.subarray(offset, offset + into.length)),
    close() {},
  };
}

/** The file stays open, so it stays the same even if a new checkpoint takes its name. */
function inFile(file: Deno.FsFile): Source {
  return {
    length: file.statSync().size,
    read(offset, into) {
      file.seekSync(offset, Deno.SeekMode.Start);
      for (let done = 0; done < into.length;) {
        const count = file.readSync(into.subarray(done));
        if (!count) throw damaged("it was shortened while it was read");
        done += count;
      }
    },
    close: () => file.close(),
  };
}

export async function openSource(origin: Origin): Promise<Source> {
  if (origin instanceof Uint8Array) return inMemory(origin);
  try {
    // A pipe can be read only once, and only in order.
    if (!(await Deno.stat(origin)).isFile) return inMemory(await Deno.readFile(origin));
    return inFile(await Deno.open(origin));
  } catch (cause) {
    const reason = cause instanceof Deno.errors.NotFound ? "there is no such file" : (cause as Error).message;
    throw new Refusal(reason, { cause });
  }
}
