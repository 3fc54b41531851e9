/** Reads version 1, which held the state in one list: cell by cell `U` and `J`, and then the receivers' columns. */
import { sum } from "../basics/lists.ts";
import { describeDifferences } from "./differences.ts";
import type { Contents, Fingerprint, OldDigest, RunProgress, Section, Start, Stored } from "./header.ts";
import { PlainElement } from "./plain_element.ts";
import { CHECKSUM_BYTES, damaged, endsInChecksum, PREFIX_BYTES, type Source, startOf } from "./source.ts";
import type { Subject } from "./subject.ts";
import { oldFingerprint } from "./version1_fingerprint.ts";

interface OldHeader extends RunProgress {
  readonly start: Start & { readonly digest: OldDigest };
  readonly fingerprint: Fingerprint<OldDigest>;
}

/** A section, and the place in the list of each number of each row. */
interface Part {
  readonly section: Section;
  place(row: number, entry: number): number;
}

function contentsOf(subject: Subject, steps: number, numbers: DataView): Contents {
  const { mesh, basis, receivers, equation } = subject;
  const fields = equation.fields.length;
  const elements = mesh.groups.map(({ shape }) => new PlainElement(basis, shape));
  const parts: Part[] = [];
  const lengthSoFar = () => sum(parts.map(({ section }) => section.rows * section.width));
  mesh.groups.forEach(({ count }, group) => {
    const { size } = elements[group].space;
    const start = lengthSoFar();
    for (const [name, before, arrays] of [["U", 0, fields], ["J", fields, 1]] as const) {
      parts.push({
        section: {
          name,
          place: "cells",
          group,
          width: arrays * size,
          coefficients: true,
          rows: count,
          rowsPerPiece: 1,
        },
        place: (cell, entry) => start + (cell * (fields + 1) + before) * size + entry,
      });
    }
  });
  for (const receiver of Object.keys(receivers).sort()) {
    const name = `receivers/${receiver}`;
    const rows = steps + 1;
    const start = lengthSoFar();
    parts.push({
      section: { name, place: "global", width: fields + 1, coefficients: false, rows, rowsPerPiece: 1 },
      place: (row, column) => start + column * rows + row,
    });
  }
  if (8 * lengthSoFar() !== numbers.byteLength) throw damaged("its state has the wrong length");
  return {
    meanings: elements.map(({ meaning }) => meaning),
    sections: parts.map(({ section }) => section),
    piece(index, row) {
      const { section: { width }, place } = parts[index];
      return new Float64Array(width).map((_, entry) => numbers.getFloat64(8 * place(row, entry), true));
    },
  };
}

export async function readVersion1(source: Source, headerBytes: number, subject: Subject): Promise<Stored> {
  const bytes = startOf(source, source.length);
  if (!await endsInChecksum(bytes)) throw damaged("its checksum does not match");
  const start = PREFIX_BYTES + headerBytes;
  const header: OldHeader = JSON.parse(new TextDecoder().decode(bytes.subarray(PREFIX_BYTES, start)));
  const numbers = new DataView(bytes.buffer, start, bytes.length - CHECKSUM_BYTES - start);
  const { energy, integral, digest } = header.start;
  return {
    progress: { ...header, start: { energy, integral } },
    initial: { version: 1, digest },
    sweeps: [],
    differences() {
      const now = oldFingerprint(subject, header.plan.end);
      const unlike = Object.keys(now).filter((part) => !now[part].digest.matches(header.fingerprint[part].digest));
      // No run that wrote this version had an extension.
      return [...describeDifferences(unlike, header.fingerprint, now), ...subject.identities.keys()];
    },
    contents: () => contentsOf(subject, header.steps, numbers),
  };
}
