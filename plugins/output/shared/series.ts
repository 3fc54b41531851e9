/** Numbered files, one for each frame, among which none is left from an earlier run. */
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { option } from "../../../core/mod.ts";
import { checkWritable, type Chunk, occupantOf, removeFile, writeFile, writing } from "./files.ts";
import { finishedName, frameIndex, frameName, permitted, type SeriesPlace } from "./places.ts";

export const directoryOption = option.text("the folder to write in");
export const nameOption = option.custom<string>(
  "how the files' names start",
  "some text without slashes or control characters",
  (name) => typeof name === "string" && /^[^/\\\p{Cc}]+$/u.test(name),
);

/** A frame's stamp lies within this many bytes of its start or its end. */
const STAMP_REACH = 256;

/** The text by which a later run knows a frame from a user's file of a like name, or from a copy of another frame. */
function stampOf(index: number): string {
  return `Undula frame ${index}.`;
}

/** The files of one output. */
export class Series {
  #cleared = false;

  private constructor(readonly place: SeriesPlace) {}

  /** Throws unless the files can be written. */
  static open(place: SeriesPlace): Series {
    const series = new Series(place);
    checkWritable(series.pathOf(0));
    return series;
  }

  /** Removes the stamped frames of a series that this run does not write, from one on. */
  static clearFrom(place: SeriesPlace, index: number): void {
    const series = new Series(place);
    if (!permitted("read", place.directory)) return;
    for (const path of series.#stampedAfter(index - 1)) writing(path, () => removeFile(path));
  }

  pathOf(index: number): string {
    return join(this.place.directory, frameName(this.place, index));
  }

  /**
   * Writes a frame, whose bytes must have the stamp near their start or end. The earlier run's frames go only now, so that a
   * run that fails in its set-up costs nothing.
   */
  async write(index: number, encode: (stamp: string) => Iterable<Chunk> | Promise<Iterable<Chunk>>): Promise<void> {
    const chunks = await encode(stampOf(index));
    if (!this.#cleared) {
      for (const path of writing(this.pathOf(index), () => this.#staleFiles(index))) {
        writing(path, () => removeFile(path));
      }
      this.#cleared = true;
    }
    writeFile(this.pathOf(index), chunks);
  }

  /** What an earlier run left after a frame. The last come first, so that a kill among the removals leaves no gap. */
  #staleFiles(index: number): string[] {
    if (!permitted("read", this.place.directory)) return this.#unbrokenAfter(index);
    const stale = this.#stampedAfter(index);
    // Version 0.1 stamped no frame, so its series is known only by its unbroken numbers.
    const unstamped = occupantOf(this.pathOf(index)).kind === "file" && !this.#isStamped(index);
    return unstamped ? [...this.#unbrokenAfter(index), ...stale] : stale;
  }

  /** The frames after one that bear their stamp, or were never finished. */
  #stampedAfter(index: number): string[] {
    const { directory } = this.place;
    return [...Deno.readDirSync(directory)].flatMap(({ name, isFile }) => {
      const found = frameIndex(this.place, finishedName(name));
      if (!isFile || found === undefined || found <= index) return [];
      return name !== finishedName(name) || this.#isStamped(found) ? [join(directory, name)] : [];
    });
  }

  /** The files whose numbers go on from a frame's without a gap, if that frame is there. */
  #unbrokenAfter(index: number): string[] {
    const paths: string[] = [];
    for (let next = index; this.#exists(next); next++) paths.push(this.pathOf(next));
    return paths.slice(1).reverse();
  }

  #exists(index: number): boolean {
    try {
      return permitted("write", this.pathOf(index)) && occupantOf(this.pathOf(index)).kind === "file";
    } catch {
      return false;
    }
  }

  #isStamped(index: number): boolean {
    const ends = Buffer.alloc(2 * STAMP_REACH);
    try {
      using file = Deno.openSync(this.pathOf(index));
      file.readSync(ends.subarray(0, STAMP_REACH));
      file.seekSync(Math.max(0, file.statSync().size - STAMP_REACH), Deno.SeekMode.Start);
      file.readSync(ends.subarray(STAMP_REACH));
    } catch {
      return false;
    }
    return ends.includes(stampOf(index));
  }
}
