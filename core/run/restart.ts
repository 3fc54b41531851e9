/** Moves a run into a checkpoint and back. */
import { sum } from "../lists.ts";
import { formatNumbers } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { Recording } from "../slots/output.ts";
import { cannotResume, type Checkpoint, type Header, type Start } from "./checkpoint.ts";
import { type Grid, placeOn, slack } from "./clock.ts";
import { eachCell, energyProduct, initialize, integrals } from "./fields.ts";
import { alike, differences, digest, fingerprint } from "./fingerprint.ts";

type Records = Record<string, Recording>;

/** Sets the initial state, and measures it. */
export function start(problem: Problem): Start {
  initialize(problem);
  problem.engine.recover();
  const energy = energyProduct(problem, "U");
  if (!Number.isFinite(energy)) throw new Error("The initial energy is not finite: the initial data are too large");
  return { energy, integral: integrals(problem), digest: digest((add) => add(problem.engine.storage.U)) };
}

export function planOf({ spec: { time: { end, step, cfl } }, stepper }: Problem): Header["plan"] {
  return { end, step, cfl, radius: stepper.stabilityRadius };
}

/** The arrays of all records, in a fixed order. */
function columns(records: Records): number[][] {
  return Object.keys(records).sort().flatMap((name) => Object.values(records[name]));
}

/** The state and the records as one list of numbers. */
export function pack(problem: Problem, records: Records): Float64Array {
  const { groups } = problem.engine.storage, recorded = columns(records);
  const lengths = groups.map(({ count, U }) => count * (U.arrays + 1) * U.size);
  const numbers = new Float64Array(sum([...lengths, ...recorded.map(({ length }) => length)]));
  let at = 0;
  const put = (values: ArrayLike<number>) => numbers.set(values, (at += values.length) - values.length);
  eachCell(problem, ({ U, J }, cell) => [...U.read(problem.work, cell), ...J.read(problem.work, cell)].forEach(put));
  recorded.forEach(put);
  return numbers;
}

/** Loads the state, and the records but for their last entry, which the run makes again. */
export function unpack(problem: Problem, records: Records, { numbers, header }: Checkpoint): void {
  let at = 0;
  const next = (length: number) => numbers.subarray(at, at += length);
  eachCell(problem, ({ U, J }, cell) => {
    U.write(cell, Array.from({ length: U.arrays }, () => next(U.size)));
    J.writePadded(cell, [next(J.size)]);
  });
  for (const column of columns(records)) for (const x of next(header.steps + 1).subarray(0, -1)) column.push(x);
  problem.engine.prepare();
}

/** Throws unless the checkpoint is of this problem. It overwrites the state. */
export function checkSameProblem(problem: Problem, header: Header): void {
  const { resume, initial, exact, time: { end } } = problem.spec;
  const changed = differences(header.fingerprint, fingerprint(problem, header.plan.end));
  if (!changed.length && (initial || exact) && !alike(header.start.digest, start(problem).digest)) {
    changed.push("initial data");
  }
  if (changed.length) {
    throw cannotResume(resume!, `it is from a different problem. What differs: ${changed.join("; ")}`);
  }
  if (end < header.time - slack(header.grid, end)) {
    throw cannotResume(resume!, `it is at t = ${formatNumbers(header.time)}, after the end, ${formatNumbers(end)}`);
  }
}

/** The checkpoint's own steps, if the run can go on with them. */
export function continuedGrid(problem: Problem, { grid, plan, time }: Header): Grid | undefined {
  const now = planOf(problem), onGrid = Math.abs(placeOn(grid).time - time) <= slack(grid, time);
  const same = now.step ? now.step === plan.step : JSON.stringify(now) === JSON.stringify(plan);
  return same && onGrid ? grid : undefined;
}
