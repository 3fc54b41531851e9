/** The bytes of a checkpoint. `docs/formats.md` describes them. */
import type { Fields } from "../slots/equation.ts";
import type { Grid } from "./clock.ts";
import type { Digest, Fingerprint } from "./fingerprint.ts";
import type { OutputProgress } from "./outputs.ts";

const MAGIC = new TextEncoder().encode("UNDULACP");
const VERSION = 1;
/** The magic, the version and the header's length. */
const PREFIX = 16;
const CHECKSUM = 32;

/** What is known of a run's initial state. */
export interface Start {
  readonly energy: number;
  readonly integral: Fields;
  readonly digest: Digest;
}

export interface Header {
  readonly time: number;
  readonly steps: number;
  readonly grid: Grid;
  /** The `time` key that the grid was made for, and the stability radius of its stepper. */
  readonly plan: { readonly end: number; readonly step?: number; readonly cfl?: number; readonly radius: number };
  readonly start: Start;
  readonly fingerprint: Fingerprint;
  readonly outputs: readonly OutputProgress[];
}

export interface Checkpoint {
  readonly header: Header;
  /** The state, cell by cell, and then the receivers' records. */
  readonly numbers: Float64Array;
}

async function checksum(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes.subarray(0, -CHECKSUM)));
}

export async function encodeCheckpoint({ header, numbers }: Checkpoint): Promise<Uint8Array> {
  const text = new TextEncoder().encode(JSON.stringify(header));
  const bytes = new Uint8Array(PREFIX + text.length + numbers.byteLength + CHECKSUM), view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(8, VERSION, true);
  view.setUint32(12, text.length, true);
  bytes.set(text, PREFIX);
  numbers.forEach((x, i) => view.setFloat64(PREFIX + text.length + 8 * i, x, true));
  bytes.set(await checksum(bytes), bytes.length - CHECKSUM);
  return bytes;
}

export function cannotResume(source: string | URL | Uint8Array, reason: string, cause?: unknown): Error {
  return new Error(`Cannot resume from ${source instanceof Uint8Array ? "these bytes" : `"${source}"`}: ${reason}`, {
    cause,
  });
}

export async function readCheckpoint(source: string | URL | Uint8Array): Promise<Checkpoint> {
  const bytes = source instanceof Uint8Array ? new Uint8Array(source) : await Deno.readFile(source).catch((error) => {
    throw cannotResume(source, error instanceof Deno.errors.NotFound ? "there is no such file" : error.message, error);
  });
  if (MAGIC.some((byte, i) => bytes[i] !== byte)) {
    throw cannotResume(source, "it is no checkpoint, or its start is damaged");
  }
  if (bytes.length < PREFIX + CHECKSUM) throw cannotResume(source, "the checkpoint is damaged: it is cut off");
  const view = new DataView(bytes.buffer, bytes.byteOffset), version = view.getUint32(8, true);
  if (version !== VERSION) {
    throw cannotResume(
      source,
      `the checkpoint has format version ${version}, or is damaged; this release reads ${VERSION}`,
    );
  }
  if ((await checksum(bytes)).some((byte, i) => bytes.at(i - CHECKSUM) !== byte)) {
    throw cannotResume(source, "the checkpoint is damaged or cut off: its checksum does not match");
  }
  const start = PREFIX + view.getUint32(12, true);
  return {
    header: JSON.parse(new TextDecoder().decode(bytes.subarray(PREFIX, start))),
    numbers: new Float64Array((bytes.length - CHECKSUM - start) / 8).map((_, i) =>
      view.getFloat64(start + 8 * i, true)
    ),
  };
}
