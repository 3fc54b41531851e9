/** The paper's report: one HTML page that holds its own pictures. */
import { Buffer } from "node:buffer";
import type { Outcome } from "./outcome.ts";
import { subtitleOf, titleOf } from "./plot.ts";
import { stemOf } from "./study.ts";
import { type Cell, columnsOf, format, type Row, words } from "./table.ts";

/** Pictures that belong together. */
export interface Gallery {
  readonly title: string;
  readonly text: string;
  /** Which of the saved files it shows. */
  readonly files: RegExp;
}

export interface Report {
  readonly summary: Row;
  readonly outcomes: readonly Outcome[];
  readonly galleries: readonly Gallery[];
  /** Every saved file, by name. */
  readonly files: ReadonlyMap<string, string | Uint8Array>;
}

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 1400px; margin: 2em auto; padding: 0 1em }
p, ul { max-width: 55em }
h2 { border-bottom: 1px solid #ccc; margin-top: 1.8em }
section { display: flex; flex-wrap: wrap; gap: 1em; align-items: flex-start; margin-bottom: 2em }
img { max-width: 100% }
.gallery img { width: 440px }
.table { overflow-x: auto }
section .table { flex: 1 1 720px }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 1px 7px; border-bottom: 1px solid #eee; text-align: left }
td { white-space: nowrap }
ol { font-size: 13px }
td.number { text-align: right }
tr.miss { background: #fdd; font-weight: bold }
tr.differs { background: #fff8e1 }
tr.noise { color: #777 }`;

const INTRODUCTION = `
<p>Every plot of Kaihang Guo and Jesse Chan, <i>High order weight-adjusted discontinuous Galerkin methods for wave
propagation on moving curved meshes</i>, computed twice by Undula: <b>as published</b>, with the choices that give the
paper's values, and with Undula's default scheme. The choices are inferred from the values, and not confirmed by the
authors. In the plots, rings are the paper's values, dots those computed as published, and dashes the default scheme.</p>
<ul>
<li><b>as published ratio</b> is the value computed as published over the paper's, where that is above 1e-11. A row is
yellow where they differ by more than 1%, and <b>cause</b> says why.</li>
<li><b>value</b>, <b>order</b> and <b>ratio</b> are the default scheme's. Where it is more than 5% from the paper,
<b>remark</b> names the choices in which they differ. A row is grey where the value is only round-off or time error.</li>
<li><b>independent</b> is the value from a separate implementation of the default scheme.</li>
<li><b>check</b> says whether the value is within 3% of that (30% on plot 10 and on triangles of degree 4); without one,
within a factor of 3 of the paper's (10 on plots 10 and 12); and at most 1e-10 where the reference is below 1e-11 or the
energy is conserved. A miss is red.</li>
<li><b>h</b> is the true size of a cell or span. The paper labels plot 7 with half of it.</li>
</ul>`;

function escape(value: Cell): string {
  return format(value).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function image(name: string, { files }: Report, description = name): string {
  const type = name.endsWith(".svg") ? "svg+xml" : name.split(".").at(-1);
  const data = Buffer.from(files.get(name)!).toString("base64");
  return `<img alt="${escape(description)}" src="data:image/${type};base64,${data}">`;
}

function rowClass({ check, cause, remark }: Row): string {
  if (check === "MISS") return "miss";
  if (cause) return "differs";
  return remark && !String(remark).startsWith("differs") ? "noise" : "";
}

/** These columns come first, so that the paper's value stands beside the one that reproduces it. */
const LEADING = ["mass", "degree", "h", "published", "asPublished", "asPublishedRatio", "cause"];

/** A table with its causes and remarks as notes below it, since many rows share each. */
function table(rows: readonly Row[]): string {
  const present = columnsOf(rows);
  const columns = [...new Set([...LEADING.filter((key) => present.includes(key)), ...present])];
  const remarks = [...new Set(rows.flatMap(({ cause, remark }) => [cause, remark]).filter(Boolean))];
  const note = (text: Cell): Cell => text && `note ${remarks.indexOf(text) + 1}`;
  const cell = (value: Cell) => `<td${typeof value === "number" ? ' class="number"' : ""}>${escape(value)}</td>`;
  const body = rows.map((row) => {
    const shown: Row = { ...row, cause: note(row.cause), remark: note(row.remark) };
    return `<tr class="${rowClass(row)}">${columns.map((key) => cell(shown[key])).join("")}</tr>`;
  });
  const head = columns.map((key) => `<th>${escape(words(key))}</th>`).join("");
  const notes = remarks.map((remark) => `<li>${escape(remark)}</li>`).join("");
  return `<div class="table"><table>\n<tr>${head}</tr>\n${body.join("\n")}\n</table><ol>${notes}</ol></div>`;
}

export function reportPage(report: Report): string {
  const plots = report.outcomes.map(({ plot, points }) =>
    `<h3>${escape(`${titleOf(plot)} (${subtitleOf(plot)})`)}</h3>
<section>${image(`${stemOf(plot)}.svg`, report, titleOf(plot))}${table(points)}</section>`
  );
  const galleries = report.galleries.map(({ title, text, files }) => {
    const images = [...report.files.keys()].filter((name) => files.test(name)).map((name) => image(name, report));
    return `<h3>${escape(title)}</h3>\n<p>${escape(text)}</p>\n<section class="gallery">${images.join("")}</section>`;
  });
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Undula against the paper</title>
<style>${STYLE}</style>
<h1>Undula against the paper</h1>
${INTRODUCTION}
${table([report.summary])}
<h2>Plots</h2>
${plots.join("\n")}
<h2>Pictures</h2>
${galleries.join("\n")}
</html>
`;
}
