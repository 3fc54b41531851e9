/** Small readers of what the outputs write. */
import { Buffer } from "node:buffer";

/** The arrays of doubles in a VTU file, by name. */
export function vtuArrays(path: string): Record<string, Float64Array> {
  const arrays = Deno.readTextFileSync(path).matchAll(/type="Float64" Name="([^"]+)"[^>]*>([^<]*)/g);
  return Object.fromEntries(Array.from(arrays, ([, name, text]) => {
    const bytes = Uint8Array.from(Buffer.from(text, "base64").subarray(8));
    return [name, new Float64Array(bytes.buffer)];
  }));
}

/** The names in a folder, sorted. */
export function namesIn(directory: string): string[] {
  return Array.from(Deno.readDirSync(directory), ({ name }) => name).sort();
}

function riffChunks(bytes: Buffer): Record<string, Buffer> {
  if (bytes.length === 0) return {};
  const size = bytes.readUInt32LE(4);
  const rest = riffChunks(bytes.subarray(8 + size + size % 2));
  return { [bytes.toString("ascii", 0, 4)]: bytes.subarray(8, 8 + size), ...rest };
}

/** A WAV file's chunks, its comment, and its interleaved samples in physical units. */
export function readWav(path: string) {
  const chunks = riffChunks(riffChunks(Buffer.from(Deno.readFileSync(path))).RIFF.subarray(4));
  const notes = JSON.parse(riffChunks(chunks.LIST.subarray(4)).ICMT.subarray(0, -1).toString());
  const { buffer } = Uint8Array.from(chunks.data);
  const samples = chunks["fmt "].readUInt16LE(0) === 3
    ? Array.from(new Float32Array(buffer))
    : Array.from(new Int16Array(buffer), (sample) => sample / 2 ** 15 * notes.fullScale);
  return { chunks, notes, samples };
}
