/** Writes and reads version 2. */
import { decode, encode, type Encoded } from "./container.ts";
import { describeDifferences } from "./differences.ts";
import { alike } from "./digest.ts";
import { fingerprintOf, initialDigest } from "./fingerprint.ts";
import type { Fingerprint, Header, InitialDigest, RunProgress, Stored } from "./header.ts";
import { Places } from "./places.ts";
import { samplersOf } from "./samplers.ts";
import { fillPiece, type Records, recordTables, sectionOf } from "./sections.ts";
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
    this.#sweeps = new Sweeps(samplersOf(places), earlier?.sweeps ?? [], course);
  }

  /** Does the work that a checkpoint at this time would otherwise have to catch up on. */
  keepPace(time: number): void {
    this.#sweeps.keepPace(time);
  }

  /** The state and the records must stay as they are until the last piece has been taken. */
  make(progress: RunProgress, records: Records): Promise<Encoded> {
    const { subject } = this;
    this.keepPace(progress.time);
    const tables = [...subject.tables, ...recordTables(subject, records, progress.steps)];
    const header: Header = {
      ...progress,
      engine: subject.engine,
      fingerprint: this.#fingerprint,
      initial: this.#initial,
      sweeps: this.#sweeps.all,
      groups: subject.mesh.groups.map(({ shape, count }, group) => ({
        shape,
        count,
        meaning: subject.meanings[group],
      })),
      sections: tables.map(sectionOf),
    };
    return encode(header, (section, firstRow, numbers) => fillPiece(tables[section], firstRow, numbers));
  }
}

function differencesFrom({ fingerprint: stored, sweeps }: Header, subject: Subject): string[] {
  const places = new Places(subject);
  const now = fingerprintOf(places);
  const samplers = samplersOf(places);
  const parts = new Set([...Object.keys(now), ...Object.keys(stored), ...sweeps.map(({ part }) => part)]);
  const unlike = [...parts].filter((part) =>
    !(stored[part] && now[part] && alike(stored[part].digest, now[part].digest) && sweepsAgree(part, sweeps, samplers))
  );
  return describeDifferences(unlike, stored, now);
}

export async function readVersion2(source: Source, headerBytes: number, subject: Subject): Promise<Stored> {
  const { header, pieces } = await decode(source, headerBytes);
  const { sections, groups, initial, sweeps } = header;
  // Reading a piece checks it. Damage must show now, before the outputs cut their files back to the checkpoint.
  for (const section of sections.keys()) {
    for await (const _ of pieces(section));
  }
  return {
    progress: header,
    initial,
    sweeps,
    differences: () => differencesFrom(header, subject),
    contents: () => ({ meanings: groups.map(({ meaning }) => meaning), sections, pieces }),
  };
}
