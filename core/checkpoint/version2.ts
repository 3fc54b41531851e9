/** Writes and reads version 2. */
import { decode, encode, type Encoded, piecesOf } from "./container.ts";
import { describeDifferences } from "./differences.ts";
import { alike } from "./digest.ts";
import { fingerprintOf, initialDigest } from "./fingerprint.ts";
import type { Fingerprint, Header, InitialDigest, RunProgress, Stored } from "./header.ts";
import { Places } from "./places.ts";
import { samplersOf } from "./samplers.ts";
import { type Records, recordTables } from "./sections.ts";
import { fillPiece, sectionOf } from "./stored_rows.ts";
import type { Source } from "./source.ts";
import type { Subject } from "./subject.ts";
import { type Course, Sweeps, sweepsAgree } from "./sweeps.ts";

/** Makes the checkpoints of one run. */
export class CheckpointMaker {
  readonly #fingerprint: Fingerprint;
  readonly #initial: InitialDigest;
  readonly #sweeps: Sweeps;

  /** `earlier` is the checkpoint that the run goes on from. */
  constructor(readonly subject: Subject, course: Course, earlier?: Pick<Stored, "initial" | "sweeps">) {
    const places = new Places(subject);
    this.#fingerprint = fingerprintOf(places);
    this.#initial = earlier?.initial ?? { version: 2, digest: initialDigest(places) };
    this.#sweeps = new Sweeps(subject.ranks, samplersOf(places), earlier?.sweeps ?? [], course);
  }

  /** Does the work that a checkpoint at this time would otherwise have to catch up on. */
  catchUp(time: number): void {
    this.#sweeps.catchUp(time);
  }

  /**
   * The state and the records must stay as they are until the last piece has been taken. Every rank must take the
   * pieces, but only the first one's hold anything.
   */
  make(progress: RunProgress, records: Records): Promise<Encoded> {
    const { subject, subject: { ranks } } = this;
    this.catchUp(progress.time);
    const tables = [...subject.tables, ...recordTables(subject, records, progress.steps)];
    const header: Header = {
      ...progress,
      engine: subject.engine,
      fingerprint: this.#fingerprint,
      initial: this.#initial,
      sweeps: this.#sweeps.all,
      groups: subject.mesh.groups.map(({ shape }, group) => ({
        shape,
        count: subject.topology.part.counts[group],
        meaning: subject.meanings[group],
      })),
      sections: tables.map((table) => sectionOf(ranks, table)),
    };
    const fill = (section: number, piece: number, numbers: Float64Array) =>
      fillPiece(ranks, tables[section], header.sections[section], piece, numbers);
    if (ranks.rank === 0) return encode(header, fill);
    async function* contribute(): AsyncIterable<Uint8Array> {
      for (const [section, piece] of piecesOf(header.sections)) fill(section, piece, new Float64Array());
      yield new Uint8Array();
    }
    return Promise.resolve({ length: 0, pieces: contribute() });
  }
}

function differencesFrom({ fingerprint: stored, sweeps }: Header, subject: Subject): string[] {
  const places = new Places(subject);
  const now = fingerprintOf(places);
  const samplers = samplersOf(places);
  const parts = new Set([...Object.keys(now), ...Object.keys(stored), ...sweeps.map(({ part }) => part)]);
  const unlike = [...parts].filter((part) =>
    !(stored[part] && now[part] && alike(stored[part].digest, now[part].digest) &&
      sweepsAgree(subject.ranks, part, sweeps, samplers))
  );
  return describeDifferences(unlike, stored, now);
}

export async function readVersion2(source: Source, headerBytes: number, subject: Subject): Promise<Stored> {
  const { header, piece } = await decode(source, headerBytes);
  const { sections, groups, initial, sweeps } = header;
  // Reading a piece checks it. Damage must show now, before the outputs cut their files back to the checkpoint.
  const { rank, count } = subject.ranks;
  for (const [k, place] of [...piecesOf(sections)].entries()) if (k % count === rank) await piece(...place);
  return {
    progress: header,
    initial,
    sweeps,
    differences: () => differencesFrom(header, subject),
    contents: () => ({ meanings: groups.map(({ meaning }) => meaning), sections, piece }),
  };
}
