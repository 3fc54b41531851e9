/** Reads the geometry files of GeoPDEs, versions 0.6 to 2.1 (`geo_specs_v21.txt` and `geo_specs_mp_v21.txt` there). */
import { faultOfAxis } from "./knots.ts";
import { Lines } from "./lines.ts";
import type { Geometry, Patch, PatchSide } from "./patch.ts";

const SIDE_NUMBERS = ["1", "2", "3", "4", "5", "6"];

interface Header {
  readonly dimension: number;
  /** The number of rows of coordinates. A flat patch may have three. */
  readonly rows: number;
  readonly patches: number;
  readonly interfaces: number;
  readonly subdomains: number;
}

/**
 * Version 1.0 put the dimension of space second in the first line. The version is told only in a comment, which may be
 * missing or stale, so the layout decides: older files have no more rows of coordinates than axes.
 */
function hasSpaceDimension(lines: Lines, header: readonly number[]): boolean {
  const [dimension, second] = header;
  if (header.length === 5) return true;
  if (second < dimension || second > 3) return false;
  // These lines follow: a title perhaps, the degrees, the counts, the knots, the coordinates and the weights.
  const firstRow = Number(lines.seesTitle()) + 2 + dimension;
  const lengthOf = (ahead: number) => lines.seesTitle(ahead) ? 0 : lines.peek(ahead).split(/\s+/).length;
  let rows = 0;
  while (rows < 3 && lengthOf(firstRow + rows + 1) === lengthOf(firstRow)) rows++;
  if (rows !== second) return false;
  if (rows > dimension) return true;
  // "2 2 1 1" is one patch in a new file, and two in an old one. So the patches are counted, by their lines.
  let patches = 0;
  for (let ahead = 0; lines.peek(ahead) !== ""; patches++) {
    ahead += Number(lines.seesTitle(ahead));
    const isPatch = lengthOf(ahead) === dimension && lengthOf(ahead + 1) === dimension && lengthOf(ahead + 2) >= 4;
    if (!isPatch) break;
    ahead += 3 + 2 * dimension;
  }
  return patches !== second;
}

function readHeader(lines: Lines): Header {
  const header = lines.integers("the dimension and the number of patches", 0);
  if (header.length < 2 || header.length > 5) lines.fail(`expected 2 to 5 numbers but found ${header.length}`);
  const [dimension] = header;
  if (dimension !== 2 && dimension !== 3) lines.fail(`patches must have 2 or 3 axes; got ${dimension}`);
  const isNew = hasSpaceDimension(lines, header);
  const rows = isNew ? header[1] : dimension;
  const [patches = 1, interfaces = 0, subdomains = 0] = header.slice(isNew ? 2 : 1);
  if (rows < dimension || rows > 3) lines.fail(`patches with ${dimension} axes cannot have ${rows} coordinates`);
  if (patches === 0) lines.fail("there must be at least one patch");
  return { dimension, rows, patches, interfaces, subdomains };
}

function readPatch(lines: Lines, { dimension, rows }: Header, number: number): Patch {
  const label = `patch ${number}`;
  if (lines.seesTitle()) lines.text(label);
  const degrees = lines.integers(`the degrees of ${label}`, 1, dimension);
  const counts = lines.integers(`the counts of control points of ${label}`, 2, dimension);
  const axes = degrees.map((degree, a) => {
    const axis = { degree, knots: lines.numbers(`the ${"uvw"[a]} knots of ${label}`, counts[a] + degree + 1) };
    const fault = faultOfAxis(axis);
    return fault ? lines.fail(`in ${label}, ${fault}`) : axis;
  });
  const count = counts.reduce((a, b) => a * b);
  const weighted = [..."xyz".slice(0, rows)].map((name) => lines.numbers(`the ${name} coordinates of ${label}`, count));
  const weights = lines.numbers(`the weights of ${label}`, count);
  const bad = weights.findIndex((weight) => weight <= 0);
  if (bad >= 0) lines.fail(`weight ${bad + 1} of ${label} must be above 0; got ${weights[bad]}`);
  if (weighted.slice(dimension).some((row) => row.some((z) => Math.abs(z) > 1e-12))) {
    lines.fail(`${label} is a surface that does not lie in the plane z = 0. Waves need a flat domain or a volume`);
  }
  const sideLabels = SIDE_NUMBERS.slice(0, 2 * dimension);
  const points = weights.map((weight, k) => axes.map((_, a) => weighted[a][k] / weight));
  return { label, sideLabels, axes, points, weights, sideNames: sideLabels.map(() => []), regions: [] };
}

/** The name in a record's title: what follows the keyword, or else the whole line. */
function readTitle(lines: Lines, keyword: string): string {
  const title = lines.text(`the next ${keyword}`);
  const [, word, rest] = title.match(/^(\S+)\s*(.*)$/s)!;
  if (word.toUpperCase() === keyword) return rest || title;
  if (/^(PATCH|INTERFACE|SUBDOMAIN|BOUNDARY)$/i.test(word) || /^[\d\s.+-]+$/.test(title)) {
    lines.fail(`expected the title of a ${keyword} but found ${JSON.stringify(title.slice(0, 40))}. Check the counts`);
  }
  return title;
}

function patchNumbered(lines: Lines, patches: readonly Patch[], number: number): Patch {
  return patches[number - 1] ?? lines.fail(`there is no patch ${number}: the file has ${patches.length}`);
}

function readSide(lines: Lines, patches: readonly Patch[]): PatchSide {
  const [number, side] = lines.integers("a patch and its side", 1, 2);
  const patch = patchNumbered(lines, patches, number);
  if (side > patch.sideLabels.length) lines.fail(`there is no side ${side}: a patch has ${patch.sideLabels.length}`);
  return { patch, side: side - 1 };
}

/** The geometry in a file. */
export function readGeoPdes(bytes: Uint8Array): Geometry {
  const lines = new Lines(bytes);
  const header = readHeader(lines);
  const patches: Patch[] = [];
  while (patches.length < header.patches) patches.push(readPatch(lines, header, patches.length + 1));

  const interfaces: [PatchSide, PatchSide][] = [];
  while (interfaces.length < header.interfaces) {
    readTitle(lines, "INTERFACE");
    interfaces.push([readSide(lines, patches), readSide(lines, patches)]);
    // How the two sides are turned is found from their points.
    lines.integers("an interface's orientation", -1, header.dimension === 2 ? 1 : 3);
  }
  for (let left = header.subdomains; left > 0; left--) {
    const name = readTitle(lines, "SUBDOMAIN");
    for (const number of lines.integers("a subdomain's patches", 1)) {
      patchNumbered(lines, patches, number).regions.push(name);
    }
  }
  const hasBoundaries = lines.peek() !== "";
  while (lines.peek() !== "") {
    const name = readTitle(lines, "BOUNDARY");
    for (let [left] = lines.integers("a boundary's number of sides", 0, 1); left > 0; left--) {
      const { patch, side } = readSide(lines, patches);
      patch.sideNames[side].push(name);
    }
  }
  if (patches.length > 1) return { patches, interfaces };
  // The format of one patch has no interfaces, so a closed patch cannot be expected to list its seam.
  return { patches, defaultNames: hasBoundaries ? undefined : SIDE_NUMBERS };
}
