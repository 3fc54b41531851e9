/** A file that gains an entry with each frame, and that a resumed run can go on with. */
import { Buffer } from "node:buffer";
import {
  bytesOf,
  checkPermissions,
  checkWritable,
  type Chunk,
  occupantOf,
  writeAt,
  writeFile,
  writing,
} from "./shared/files.ts";

/** How much of a growing file a checkpoint covers. */
export interface Mark {
  readonly length: number;
  readonly checksum: number;
}

function crc32(bytes: Uint8Array, start?: number): number {
  // The module takes memory, so it is loaded only by a run that writes.
  return process.getBuiltinModule("node:zlib").crc32(bytes, start);
}

/**
 * The file is complete after each entry, and ends with its trailer. On a resumed run it is cut back to the checkpoint's
 * mark, because a killed run may have written more.
 */
export class GrowingFile {
  #mark: Mark;

  constructor(readonly path: string, readonly trailer: string, saved?: Mark) {
    checkWritable(path);
    this.#mark = saved ?? { length: 0, checksum: 0 };
    if (this.empty || occupantOf(path).kind === "device") return;
    writeFile(path, [this.#markedBytes(), trailer]);
  }

  get mark(): Mark {
    return this.#mark;
  }

  get empty(): boolean {
    return this.#mark.length === 0;
  }

  append(entry: Chunk): void {
    const bytes = bytesOf(entry);
    const { length, checksum } = this.#mark;
    if (this.empty) writeFile(this.path, [bytes, this.trailer]);
    else this.#extend(bytes);
    this.#mark = { length: length + bytes.length, checksum: crc32(bytes, checksum) };
  }

  /**
   * The entry's start replaces the trailer, so it goes in last. A full disk then leaves the file as it was, and a kill
   * leaves the earlier entries with their trailer.
   */
  #extend(entry: Uint8Array): void {
    const bytes = Buffer.concat([entry, bytesOf(this.trailer)]);
    const covered = Buffer.byteLength(this.trailer);
    writeAt(this.path, this.#mark.length + covered, bytes.subarray(covered));
    if (covered > 0) writeAt(this.path, this.#mark.length, bytes.subarray(0, covered));
  }

  /** What the file held at the checkpoint. It throws if that is no longer there. */
  #markedBytes(): Uint8Array {
    const { path, mark: { length, checksum } } = this;
    checkPermissions(path, "read");
    let fault = "is missing";
    if (occupantOf(path).kind === "file") {
      const bytes = writing(path, () => Deno.readFileSync(path)).subarray(0, length);
      if (bytes.length === length && crc32(bytes) === checksum) return bytes;
      fault = "has changed since the checkpoint";
    }
    throw new Error(`Cannot go on writing "${path}": it ${fault}. Restore it, or give the output another path`);
  }
}
