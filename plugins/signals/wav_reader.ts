/** Reads the samples of a WAV file, and says what is wrong with a damaged one. */
import { FileFault, quote } from "./file.ts";

export interface Sound {
  /** Samples per unit of time. */
  readonly rate: number;
  /** A name for each channel, which is empty unless Undula wrote the file. */
  readonly names: readonly string[];
  channel(index: number): Float64Array;
}

const INTEGER = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
/** The size that a recorder gives a chunk whose length it does not know yet. */
const UNKNOWN_SIZE = 0xffffffff;

/** One sample, by its format and its bytes, with full scale at ±1. Fewer bits than the bytes hold are at the top. */
const DECODERS: Record<number, Record<number, (view: DataView, at: number) => number>> = {
  [INTEGER]: {
    1: (view, at) => (view.getUint8(at) - 128) / 2 ** 7,
    2: (view, at) => view.getInt16(at, true) / 2 ** 15,
    3: (view, at) => (view.getInt8(at + 2) * 2 ** 16 + view.getUint16(at, true)) / 2 ** 23,
    4: (view, at) => view.getInt32(at, true) / 2 ** 31,
  },
  [FLOAT]: {
    4: (view, at) => view.getFloat32(at, true),
    8: (view, at) => view.getFloat64(at, true),
  },
};

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function nameAt(bytes: Uint8Array, at: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + 4));
}

/** Whether bytes start as a WAV file of any kind does. */
export function isWav(bytes: Uint8Array): boolean {
  return ["RIFF", "RIFX", "RF64", "BW64"].includes(nameAt(bytes, 0));
}

function startsChunk(bytes: Uint8Array, at: number): boolean {
  return /^[\w ]{4}$/.test(nameAt(bytes, at));
}

/** Whether what follows the chunks is padding, or a tag that a music player has added. */
function isTrailer(rest: Uint8Array): boolean {
  return /^(ID3|TAG)/.test(nameAt(rest, 0)) || rest.every((byte) => byte === 0);
}

/** The chunks that matter, by name. Those of a list count as the file's own. */
function findChunks(bytes: Uint8Array, found: Map<string, Uint8Array>, inList: boolean): void {
  const view = viewOf(bytes);
  for (let at = 0; at + 8 <= bytes.length;) {
    const name = nameAt(bytes, at);
    const left = bytes.length - at - 8;
    let size = view.getUint32(at + 4, true);

    if (name === "data" && (size === UNKNOWN_SIZE || (size === 0 && !startsChunk(bytes, at + 8)))) size = left;
    if (!inList && found.has("data") && !/^[ -~]{4}$/.test(name)) {
      if (isTrailer(bytes.subarray(at))) return;
      throw new FileFault(
        `it is damaged: its last ${left + 8} bytes belong to no chunk, and may be sound that its header leaves out`,
      );
    }
    if (size > left) {
      // The sound does not need the tags that follow it.
      if (inList || (found.has("data") && found.has("fmt "))) return;
      throw new FileFault(
        `it is cut short or damaged: its ${quote(name)} chunk claims ${size} bytes, but ${left} follow`,
      );
    }
    const body = bytes.subarray(at + 8, at + 8 + size);
    if (name === "data" && found.has(name)) throw new FileFault('it has more than one "data" chunk');
    if (name === "LIST" && !inList) findChunks(body.subarray(4), found, true);
    if (inList ? name === "ICMT" : name === "fmt " || name === "data") found.set(name, body);
    at += 8 + size;
    // A chunk of odd size is followed by a byte of padding, which some writers leave out.
    if (size % 2 === 1 && (bytes[at] <= 0x20 || !startsChunk(bytes, at))) at++;
  }
}

/** What Undula's own comment says of the scales and the channels. Any other comment says nothing. */
function notesOf(comment?: Uint8Array): { fullScale: number; timeScale: number; names: unknown[] } {
  const positive = (x: unknown) => typeof x === "number" && x > 0 && x < Infinity ? x : 1;
  try {
    const { fullScale, timeScale, channels } = JSON.parse(new TextDecoder().decode(comment).replaceAll("\0", ""));
    const names = Array.isArray(channels) ? channels : [];
    return { fullScale: positive(fullScale), timeScale: positive(timeScale), names };
  } catch {
    return { fullScale: 1, timeScale: 1, names: [] };
  }
}

function formatOf(chunk: Uint8Array) {
  const view = viewOf(chunk);
  const isExtensible = chunk.length >= 2 && view.getUint16(0, true) === EXTENSIBLE;
  if (chunk.length < (isExtensible ? 40 : 16)) throw new FileFault(`its "fmt " chunk has only ${chunk.length} bytes`);
  const tag = view.getUint16(isExtensible ? 24 : 0, true);
  const channels = view.getUint16(2, true);
  const rate = view.getUint32(4, true);
  const block = view.getUint16(12, true);
  const bits = view.getUint16(14, true);
  const decode = DECODERS[tag]?.[Math.ceil(bits / 8)];
  if (!decode) {
    throw new FileFault(
      `its samples are of format ${tag} with ${bits} bits. Save it uncompressed, as integers of 8 to 32 bits or as floats`,
    );
  }
  if (channels === 0 || rate === 0 || block !== channels * Math.ceil(bits / 8)) {
    throw new FileFault(
      `its header is damaged: it gives ${channels} channels of ${bits} bits in blocks of ${block} bytes, at the rate ${rate}`,
    );
  }
  return { channels, rate, block, decode };
}

export function readWav(bytes: Uint8Array): Sound {
  if (nameAt(bytes, 0) !== "RIFF" || nameAt(bytes, 8) !== "WAVE") {
    throw new FileFault(
      `it is a ${nameAt(bytes, 0)} file of the kind ${quote(nameAt(bytes, 8))}. Save it as plain WAV`,
    );
  }
  const chunks = new Map<string, Uint8Array>();
  findChunks(bytes.subarray(12), chunks, false);
  for (const name of ["fmt ", "data"]) if (!chunks.has(name)) throw new FileFault(`it has no "${name}" chunk`);
  const { channels, rate, block, decode } = formatOf(chunks.get("fmt ")!);
  const data = viewOf(chunks.get("data")!);
  if (data.byteLength % block !== 0) {
    throw new FileFault(`it is cut short or damaged: its ${data.byteLength} bytes of sound are not whole samples`);
  }
  const { fullScale, timeScale, names } = notesOf(chunks.get("ICMT"));
  return {
    rate: rate / timeScale,
    names: Array.from({ length: channels }, (_, k) => typeof names[k] === "string" ? names[k] : ""),
    channel: (index) =>
      new Float64Array(data.byteLength / block).map((_, k) => {
        const value = fullScale * decode(data, k * block + index * block / channels);
        if (!Number.isFinite(value)) throw new FileFault(`sample ${k + 1} of channel ${index + 1} is ${value}`);
        return value;
      }),
  };
}
