import { basename, dirname } from "node:path";
import { option, type Plugin, type Run, type Writer } from "../../core/mod.ts";
import {
  checkPermissions,
  checkWritable,
  everyOption,
  occupantOf,
  pathOption,
  realPath,
  removeFile,
  reserve,
  writing,
} from "./shared/files.ts";
import { PARTIAL } from "./shared/places.ts";

/** Options of the `"checkpoint"` output. */
export interface CheckpointOptions {
  /** The file, which `resume` takes. Each checkpoint of a run replaces the one before. Another run's is kept beside it. */
  path: string;
  /** The simulated time between checkpoints. One is always written at the end, and when the run is cut short. */
  every?: number;
  /** Whether to go on from the file if it exists, so that a batch queue can start the same script again and again. */
  resume?: boolean;
}

/** A checkpoint ends in a checksum of this length, which depends on its header and so tells it from any other. */
const CHECKSUM_BYTES = 32;

function holdsData(path: string): boolean {
  const occupant = writing(path, () => occupantOf(path));
  return occupant.kind === "file" && occupant.size > 0;
}

function lastBytes(checkpoint: string | URL | Uint8Array): string | undefined {
  if (checkpoint instanceof Uint8Array) return checkpoint.subarray(-CHECKSUM_BYTES).join();
  const { isFile, size } = Deno.statSync(checkpoint);
  if (!isFile || size < CHECKSUM_BYTES) return undefined;
  using file = Deno.openSync(checkpoint);
  const bytes = new Uint8Array(CHECKSUM_BYTES);
  file.seekSync(-CHECKSUM_BYTES, Deno.SeekMode.End);
  file.readSync(bytes);
  return bytes.join();
}

/** Whether the path holds something other than the checkpoint that this run goes on from. */
function holdsOtherWork(path: string, { resumedFrom }: Run): boolean {
  if (!holdsData(path)) return false;
  const own = resumedFrom === undefined ? undefined : lastBytes(resumedFrom);
  return own === undefined || own !== lastBytes(path);
}

/** A name beside the path that no file has. */
function freeName(path: string): string {
  const taken = new Set(Array.from(Deno.readDirSync(dirname(path)), ({ name }) => name));
  for (let number = 1;; number++) {
    const name = `${path}.earlier-${number}`;
    if (!taken.has(basename(name))) return name;
  }
}

/** Writes a file piece by piece. It is on the disk when this returns, and is removed if it cannot be finished. */
async function writePieces(path: string, pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
  removeFile(path);
  try {
    using file = Deno.openSync(path, { write: true, createNew: true });
    for await (const piece of pieces) {
      for (let done = 0; done < piece.length;) done += file.writeSync(piece.subarray(done));
    }
    file.syncSync();
  } catch (error) {
    removeFile(path);
    throw error;
  }
}

/** The file holds a whole checkpoint at every moment: the new one is written beside it and then renamed. */
function openCheckpointFile(path: string, run: Run): Writer {
  checkPermissions(dirname(path), "read", "write");
  if (writing(path, () => occupantOf(path)).kind === "device") {
    throw new Error(`Cannot write "${path}": a checkpoint needs a file, not a device. Leave the output out instead`);
  }
  const real = realPath(path);
  // Trying the path itself would put an empty checkpoint there for a moment.
  checkWritable(real + PARTIAL);
  let mustKeep = holdsOtherWork(path, run);
  if (mustKeep) {
    run.warn?.(
      `"${path}" exists, and this run does not go on from it. It will be kept as "${freeName(real)}". ` +
        "To go on from it, give the checkpoint output resume: true; to start anew, remove it first",
    );
  }
  return {
    async write(frame) {
      try {
        // A folder that was removed during the run must not cost the checkpoint.
        Deno.mkdirSync(dirname(real), { recursive: true });
        await writePieces(real + PARTIAL, frame.checkpointPieces?.() ?? [await frame.checkpoint()]);
        if (mustKeep && holdsData(real)) Deno.renameSync(real, freeName(real));
        mustKeep = false;
        Deno.renameSync(real + PARTIAL, real);
      } catch (cause) {
        throw new Error(`Cannot write "${path}": ${(cause as Error).message}`, { cause });
      }
    },
  };
}

/** A file to resume from. */
export const checkpoint: Plugin<"output", CheckpointOptions> = {
  name: "checkpoint",
  description: "A file to resume from, also written when a run is cut short",
  options: {
    path: pathOption,
    every: everyOption.optional(),
    resume: option.boolean("whether to go on from the file if it exists").default(false),
  },
  create: ({ path, every, resume }, context) => ({
    ...reserve(context, path),
    readsCells: false,
    every,
    restartable: true,
    resumeAdvice: resume ? "To go on, run it again" : `To go on, add resume: ${JSON.stringify(path)}`,
    resumeFrom() {
      if (!resume) return undefined;
      checkPermissions(dirname(path), "read", "write");
      return writing(path, () => occupantOf(path)).kind === "file" ? path : undefined;
    },
    open: (run) => openCheckpointFile(path, run),
  }),
};
