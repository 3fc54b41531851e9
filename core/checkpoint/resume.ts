/** Opens a checkpoint of any version, makes sure that it is of this problem, and loads it. */
import { decode, VERSION } from "./container.ts";
import { alike } from "./digest.ts";
import { initialDigest } from "./fingerprint.ts";
import type { InitialDigest, Stored } from "./header.ts";
import { Places } from "./places.ts";
import { checkSections, loadSections, type Records, recordTables } from "./sections.ts";
import { openSource, type Origin, readPrefix, Refusal, type Source } from "./source.ts";
import type { Subject } from "./subject.ts";
import { readVersion1 } from "./version1.ts";
import { oldInitialMatches } from "./version1_fingerprint.ts";
import { readVersion2 } from "./version2.ts";

/** A whole checkpoint of the present problem. */
export interface Resumed extends Pick<Stored, "progress" | "initial" | "sweeps"> {
  readonly origin: Origin;
  /** Sets the state, and fills the receivers' records. */
  load(records: Records): Promise<void>;
  /** Lets go of its bytes. It may be called again. */
  close(): void;
}

export function cannotResume(origin: Origin, reason: string, cause?: unknown): Error {
  const name = origin instanceof Uint8Array ? "these bytes" : `"${origin}"`;
  return new Error(`Cannot resume from ${name}: ${reason}`, { cause });
}

/** Gives a refusal the checkpoint's name. Any other error is not the checkpoint's fault. */
function named(origin: Origin, error: unknown): unknown {
  return error instanceof Refusal ? cannotResume(origin, error.message, error.cause) : error;
}

function read(source: Source, subject: Subject): Promise<Stored> {
  const { version, headerBytes } = readPrefix(source);
  if (version === 1 && subject.ranks.count > 1) {
    throw new Refusal(
      'it has format version 1, which "mpi" cannot check. Resume it once in a single process, with its own end time ' +
        "and a checkpoint output, and go on from the file that this writes",
    );
  }
  if (version === 1) return readVersion1(source, headerBytes, subject);
  if (version === VERSION) return readVersion2(source, headerBytes, subject);
  throw new Refusal(`the checkpoint has format version ${version}, or is damaged; this release reads 1 and ${VERSION}`);
}

/** A spec that resumes may leave the initial data out. */
function sameInitialData(subject: Subject, stored: InitialDigest): boolean {
  if (!subject.spec.initial && !subject.spec.exact) return true;
  if (stored.version === 1) return oldInitialMatches(subject, stored.digest);
  return alike(stored.digest, initialDigest(new Places(subject)));
}

function checkSameProblem(subject: Subject, stored: Stored): void {
  const differences = stored.differences();
  if (differences.length === 0 && !sameInitialData(subject, stored.initial)) differences.push("initial data");
  if (differences.length === 0) return;
  throw new Refusal(`it is from a different problem. What differs: ${differences.join("; ")}`);
}

/** The engine that wrote a checkpoint, from its header alone. Whatever is wrong with it is told when it is opened. */
export async function engineOf(origin: Origin): Promise<string | undefined> {
  let source: Source | undefined;
  try {
    // A pipe can be read only once.
    if (!(origin instanceof Uint8Array || (await Deno.stat(origin)).isFile)) return undefined;
    source = await openSource(origin);
    const { version, headerBytes } = readPrefix(source);
    return version === VERSION ? (await decode(source, headerBytes)).header.engine : undefined;
  } catch {
    return undefined;
  } finally {
    source?.close();
  }
}

/** Throws unless the checkpoint is whole and of this problem. It changes neither the state nor any file. */
export async function openCheckpoint(origin: Origin, subject: Subject): Promise<Resumed> {
  let source: Source | undefined;
  try {
    source = await openSource(origin);
    const stored = await read(source, subject);
    checkSameProblem(subject, stored);
    const { progress, initial, sweeps } = stored;
    const tablesWith = (records: Records) => [...subject.tables, ...recordTables(subject, records, progress.steps)];
    const contents = stored.contents();
    checkSections(subject.ranks, contents, tablesWith({}));
    return {
      origin,
      progress,
      initial,
      sweeps,
      async load(records) {
        subject.beginLoading(progress.time);
        await loadSections(subject, contents, tablesWith(records)).catch((error) => {
          throw named(origin, error);
        });
      },
      close() {
        source?.close();
        source = undefined;
      },
    };
  } catch (error) {
    source?.close();
    throw named(origin, error);
  }
}
