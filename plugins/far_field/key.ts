/** The field far away, by frequency and direction, gathered on the open boundary during the run. */
import { formatNumbers, option, parseOptions, type Point } from "../../core/mod.ts";
import { type ExtensionRun, isPoint, type KeptRows, type Problem, show, type SpecKey } from "../../core/unstable.ts";
import type { Complex } from "../analysis/record.ts";
import { openFacesOf } from "../open/condition.ts";
import { unit } from "../shared/points.ts";
import { fluidBeyond } from "./fluid.ts";
import { Leftovers } from "./leftovers.ts";
import { mirrorsOf, type Ray, raysTowards, silenceWatch } from "./mirrors.ts";
import { greensFactor, overRings, overSurface, type SurfaceIntegral } from "./radiation.ts";
import { RunningTransform } from "./running_transform.ts";
import { Surface } from "./surface.ts";

/** What the key `farField` asks for. */
export interface FarFieldOptions {
  /** In cycles per unit of time. */
  readonly frequencies: readonly number[];
  /** They need not be unit vectors. */
  readonly directions: readonly Point[];
}

const NAME = '"farField"';

/** Each frequency keeps two complex numbers at each point of the surface. */
const BYTES_PER_SUM = 32;
const MOST_BYTES = 2 ** 32;

function isList(x: unknown): x is ArrayLike<unknown> {
  return (Array.isArray(x) || x instanceof Float64Array) && x.length > 0;
}

function parse(given: unknown, dimension: number): FarFieldOptions {
  if (dimension === 1) throw new Error(`${NAME} needs two or three dimensions. On a line, use a receiver`);
  const { frequencies, directions } = parseOptions(
    NAME,
    {
      frequencies: option.custom<readonly number[]>("in cycles per unit of time", "a list of numbers above 0", isList),
      directions: option.custom<readonly Point[]>("where to look", "a list of vectors", isList),
    },
    given,
    "key",
  );
  for (const [k, frequency] of frequencies.entries()) {
    if (Number.isFinite(frequency) && frequency > 0) continue;
    throw new Error(`frequencies[${k}] in ${NAME} must be a finite number above 0; got ${show(frequency)}`);
  }
  for (const [k, direction] of directions.entries()) {
    if (isPoint(direction, dimension) && direction.some((x) => x !== 0)) continue;
    throw new Error(
      `directions[${k}] in ${NAME} must be ${dimension} finite numbers that are not all zero; got ${show(direction)}`,
    );
  }
  return { frequencies: [...frequencies], directions: directions.map((direction) => unit([...direction])) };
}

function requireRoom(frequencies: number, points: number): void {
  if (BYTES_PER_SUM * frequencies * points <= MOST_BYTES) return;
  throw new Error(
    `${NAME} would need more than 4 GiB for ${frequencies} frequencies at the ${points} points of the "open" ` +
      `boundary. Ask for at most ${Math.floor(MOST_BYTES / BYTES_PER_SUM / points)} frequencies`,
  );
}

function warnIfUnresolved({ warn }: Problem, frequencies: readonly number[], resolved: number): void {
  const beyond = frequencies.filter((frequency) => frequency > resolved).sort((a, b) => a - b);
  if (!beyond.length) return;
  warn(
    `${NAME} has ${beyond.length} of its frequencies, from ${formatNumbers(beyond[0])} on, above the highest that ` +
      `this run resolves, ${formatNumbers(resolved)}. Leave them out, or use a finer mesh, a higher degree or a ` +
      "shorter step",
  );
}

/** The far field in one direction, from the rays that reach it. */
function alongRays(rays: readonly Ray[], k: number, inPlane: boolean, integral: (e: Point) => Complex): Complex {
  const [size, angle] = greensFactor(k, inPlane);
  const total: Complex = [0, 0];
  for (const { direction, lead, reflection } of rays) {
    const [real, imaginary] = integral(direction);
    const cosine = size * reflection * Math.cos(angle + k * lead);
    const sine = size * reflection * Math.sin(angle + k * lead);
    total[0] += real * cosine - imaginary * sine;
    total[1] += real * sine + imaginary * cosine;
  }
  return total;
}

/** Each point has two signals: its pressure and its normal velocity. */
function keptSignals({ places }: Surface, transform: RunningTransform): KeptRows {
  return {
    rows: places.flatMap((place) => [2 * place, 2 * place + 1]),
    width: transform.width,
    read: (signal, into) => [...transform.placesOf(signal)].forEach(([array, i], k) => into[k] = array[i]),
    write: (signal, values) => [...transform.placesOf(signal)].forEach(([array, i], k) => array[i] = values[k]),
  };
}

function start(
  problem: Problem,
  { frequencies, directions }: FarFieldOptions,
  integral: SurfaceIntegral,
): ExtensionRun {
  if (problem.topology.periodic.size) throw new Error(`${NAME} needs free space around it, not a "periodic" mesh`);
  const open = openFacesOf(problem);
  if (!open.length) throw new Error(`${NAME} is gathered on an "open" boundary, but no face has that condition`);
  const { soundSpeed, scales } = fluidBeyond(problem, open);
  const surface = new Surface(problem, open, scales);
  const mirrors = mirrorsOf(problem, open, surface.points);
  requireRoom(frequencies.length, surface.points.length);
  const values = new Float64Array(2 * surface.points.length);
  const transform = new RunningTransform(frequencies, values.length);
  const leftovers = new Leftovers(problem.ranks);
  const checkSilence = silenceWatch(problem);

  function farField(): Complex[][] {
    const inPlane = problem.topology.dimension === 2 && !problem.measure;
    const rays = directions.map((direction) => raysTowards(direction, mirrors));
    return transform.finish().map((sums, i) => {
      const k = 2 * Math.PI * frequencies[i] / soundSpeed;
      const weighted = sums.map((value, at) => value * scales[0] * surface.areas[at >> 2]);
      const own = rays.flatMap((towards) => alongRays(towards, k, inPlane, (e) => integral(surface, weighted, k, e)));
      const total = Float64Array.from(own);
      problem.ranks.addUp(total);
      return rays.map((_, j): Complex => [total[2 * j], total[2 * j + 1]]);
    });
  }

  return {
    beforeRun: ({ resolvedFrequency }) => warnIfUnresolved(problem, frequencies, resolvedFrequency),
    afterStep(t) {
      problem.mesh.moveTo(t);
      problem.engine.recover();
      const incidentSquares = surface.read(values, t);
      leftovers.add(t - transform.time, values, surface.areas, incidentSquares);
      transform.add(t, values);
      checkSilence();
    },
    kept: { progress: transform.progress, totals: leftovers.totals },
    keptByPlace: { signals: keptSignals(surface, transform) },
    // The directions are only used at the end, so a resumed run may ask for others.
    identity: { given: { frequencies }, numbers: frequencies.map(Math.log) },
    results() {
      leftovers.check(problem, open, soundSpeed);
      return { farField: farField() };
    },
  };
}

export const farField: SpecKey<FarFieldOptions> = {
  name: "farField",
  option: option.custom("the field far away", "{ frequencies, directions }", (x) => typeof x === "object"),
  async create(given, { dimension }) {
    const options = parse(given, dimension);
    const rings = dimension === 2 ? await overRings() : undefined;
    return [{ name: NAME, start: (problem) => start(problem, options, problem.measure ? rings! : overSurface) }];
  },
};
