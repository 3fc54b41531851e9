/** The bytes of a WAV file. */
import { Buffer } from "node:buffer";

/** How a WAV file stores its sound. */
export interface Layout {
  readonly format: "int16" | "float32";
  readonly channels: number;
  /** Samples per second. */
  readonly rate: number;
  /** The value that a sample at full scale stands for. */
  readonly fullScale: number;
  /** What goes into the file's comment as JSON, after `fullScale`. */
  readonly notes: object;
}

/** The number by which a WAV file names each format, and the bytes of a sample. */
const FORMATS = { int16: { tag: 1, bytes: 2 }, float32: { tag: 3, bytes: 4 } };

const INT16_FULL_SCALE = 2 ** 15;

function unsigned(value: number, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, k) => value >>> 8 * k);
}

/** A RIFF chunk: its name, its length, and its parts, padded to an even length. */
function chunk(name: string, ...parts: (string | Uint8Array)[]): Uint8Array {
  const body = Buffer.concat(parts.map((part) => typeof part === "string" ? Buffer.from(part) : part));
  return Buffer.concat([Buffer.from(name), unsigned(body.length, 4), body, new Uint8Array(body.length % 2)]);
}

/** The bytes that one sample of every channel takes. */
export function blockSize({ format, channels }: Layout): number {
  return FORMATS[format].bytes * channels;
}

function formatChunks(layout: Layout, length: number): Uint8Array[] {
  const { format, channels, rate } = layout;
  const { tag, bytes } = FORMATS[format];
  const block = blockSize(layout);
  const entries = [[tag, 2], [channels, 2], [rate, 4], [rate * block, 4], [block, 2], [8 * bytes, 2]]
    .map(([value, size]) => unsigned(value, size));
  if (format === "int16") return [chunk("fmt ", ...entries)];
  // Any format but integers must also give the size of its extension, and the number of samples.
  return [chunk("fmt ", ...entries, unsigned(0, 2)), chunk("fact", unsigned(length, 4))];
}

/** The chunk that records the scale. */
export function commentChunk({ fullScale, notes }: Layout): Uint8Array {
  return chunk("LIST", "INFO", chunk("ICMT", `${JSON.stringify({ fullScale, ...notes })}\0`));
}

/**
 * All that precedes `length` samples of each channel. The comment normally follows them, because simple readers look
 * for the samples at a fixed place, but a file that will grow has it here.
 */
export function wavHeader(layout: Layout, length: number, comment: "before" | "after"): Uint8Array {
  const formats = formatChunks(layout, length);
  const remark = commentChunk(layout);
  const dataSize = length * blockSize(layout);
  const dataStart = Buffer.concat([Buffer.from("data"), unsigned(dataSize, 4)]);
  const body = Buffer.concat([Buffer.from("WAVE"), ...formats, ...comment === "before" ? [remark] : [], dataStart]);
  const size = body.length + dataSize + (comment === "after" ? remark.length : 0);
  return Buffer.concat([Buffer.from("RIFF"), unsigned(size, 4), body]);
}

/** The channels' samples, interleaved. */
export function wavSamples(layout: Layout, channels: readonly Float64Array[]): Uint8Array {
  const { format, fullScale } = layout;
  const block = blockSize(layout);
  const bytes = Buffer.alloc(block * channels[0].length);
  channels.forEach((values, channel) =>
    values.forEach((value, k) => {
      const at = k * block + channel * FORMATS[format].bytes;
      if (format === "float32") bytes.writeFloatLE(value / fullScale, at);
      else bytes.writeInt16LE(Math.round(value / fullScale * INT16_FULL_SCALE), at);
    })
  );
  return bytes;
}
