/**
 * The bytes of version 2: a header, and then sections in pieces that each have a checksum. The header alone tells where
 * every piece is, so a reader can take just those with its own cells. Deno runs only on little-endian processors.
 */
import { type Header, type Section, storedWidth } from "./header.ts";
import {
  CHECKSUM_BYTES,
  checksumOf,
  damaged,
  endsInChecksum,
  MAGIC,
  PREFIX_BYTES,
  type Source,
  startOf,
} from "./source.ts";

export const VERSION = 2;

/** A piece's checksum also covers the header's checksum and the piece's offset, so it fits in no other place or file. */
const SEAL_BYTES = CHECKSUM_BYTES + 8;

/** Some rows of a section, and where they are in the file. */
interface Piece {
  readonly numbers: number;
  readonly offset: number;
}

/** Each piece of a file in turn, by the number of its section and its own there. */
export function* piecesOf(sections: readonly Section[]): Iterable<[section: number, piece: number]> {
  for (const [index, { rows, rowsPerPiece }] of sections.entries()) {
    for (let piece = 0; piece * rowsPerPiece < rows; piece++) yield [index, piece];
  }
}

function sectionBytes(section: Section): number {
  return 8 * section.rows * storedWidth(section) + CHECKSUM_BYTES * Math.ceil(section.rows / section.rowsPerPiece);
}

/** Where the pieces lie. */
class Layout {
  readonly length: number;
  readonly #starts: number[] = [];

  /** `head` is all that comes before the first piece. */
  constructor(readonly head: Uint8Array, readonly sections: readonly Section[]) {
    let offset = head.length;
    for (const section of sections) {
      this.#starts.push(offset);
      offset += sectionBytes(section);
    }
    this.length = offset;
  }

  piece(index: number, piece: number): Piece {
    const section = this.sections[index];
    const { rows, rowsPerPiece } = section;
    const offset = this.#starts[index] + piece * (8 * rowsPerPiece * storedWidth(section) + CHECKSUM_BYTES);
    return { numbers: Math.min(rowsPerPiece, rows - piece * rowsPerPiece) * storedWidth(section), offset };
  }

  /** An array that starts with a piece's seal, and has room for its numbers and its checksum. */
  sealed({ numbers, offset }: Piece): { bytes: Uint8Array<ArrayBuffer>; numbers: Float64Array } {
    const bytes = new Uint8Array(SEAL_BYTES + 8 * numbers + CHECKSUM_BYTES);
    bytes.set(this.head.subarray(-CHECKSUM_BYTES));
    new DataView(bytes.buffer).setBigUint64(CHECKSUM_BYTES, BigInt(offset), true);
    return { bytes, numbers: new Float64Array(bytes.buffer, SEAL_BYTES, numbers) };
  }
}

async function appendChecksum(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  bytes.set(await checksumOf(bytes.subarray(0, -CHECKSUM_BYTES)), bytes.length - CHECKSUM_BYTES);
  return bytes;
}

function encodeHead(header: Header): Promise<Uint8Array> {
  const text = new TextEncoder().encode(JSON.stringify(header));
  const bytes = new Uint8Array(PREFIX_BYTES + text.length + CHECKSUM_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(8, VERSION, true);
  view.setUint32(12, text.length, true);
  bytes.set(text, PREFIX_BYTES);
  return appendChecksum(bytes);
}

/** A checkpoint that is ready to be written. Its pieces are made as they are asked for. */
export interface Encoded {
  readonly length: number;
  readonly pieces: AsyncIterable<Uint8Array>;
}

/** `fill` gives the stored numbers of a piece. */
export async function encode(
  header: Header,
  fill: (section: number, piece: number, numbers: Float64Array) => void,
): Promise<Encoded> {
  const layout = new Layout(await encodeHead(header), header.sections);
  async function* pieces(): AsyncIterable<Uint8Array> {
    yield layout.head.slice();
    for (const [section, piece] of piecesOf(header.sections)) {
      const { bytes, numbers } = layout.sealed(layout.piece(section, piece));
      fill(section, piece, numbers);
      yield (await appendChecksum(bytes)).subarray(SEAL_BYTES);
    }
  }
  return { length: layout.length, pieces: pieces() };
}

/** The whole checkpoint in one array. */
export async function inOneArray({ length, pieces }: Encoded): Promise<Uint8Array> {
  const bytes = new Uint8Array(length);
  let offset = 0;
  for await (const piece of pieces) {
    bytes.set(piece, offset);
    offset += piece.length;
  }
  return bytes;
}

/** An open checkpoint. Each piece is checked as it is read. */
export interface Decoded {
  readonly header: Header;
  piece(section: number, piece: number): Promise<Float64Array>;
}

export async function decode(source: Source, headerBytes: number): Promise<Decoded> {
  const headLength = PREFIX_BYTES + headerBytes + CHECKSUM_BYTES;
  const head = headLength <= source.length ? startOf(source, headLength) : undefined;
  if (!head || !await endsInChecksum(head)) throw damaged(`it has no whole header of format version ${VERSION}`);
  const header: Header = JSON.parse(new TextDecoder().decode(head.subarray(PREFIX_BYTES, -CHECKSUM_BYTES)));
  const layout = new Layout(head, header.sections);
  if (layout.length !== source.length) throw damaged(`it has ${source.length} bytes instead of ${layout.length}`);
  async function piece(section: number, index: number): Promise<Float64Array> {
    const place = layout.piece(section, index);
    const { bytes, numbers } = layout.sealed(place);
    source.read(place.offset, bytes.subarray(SEAL_BYTES));
    if (await endsInChecksum(bytes)) return numbers;
    throw damaged(`a checksum does not match in the section ${JSON.stringify(header.sections[section].name)}`);
  }
  return { header, piece };
}
