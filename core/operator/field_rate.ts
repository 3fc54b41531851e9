/** The rate of the fields `q`. The engine advances `U = qJ` and `J`, so the rate has a part from each. */
import { formatNumbers, isRecord, show } from "../basics/options.ts";
import { weightTablesOf } from "../problem/cell_weights.ts";
import { clearFields } from "../problem/clear_fields.ts";
import type { Problem } from "../problem/problem.ts";
import { derivativeAlongJ } from "../run/along_jacobian.ts";
import { checkGeometry } from "../run/geometry_checks.ts";
import { createSystem } from "../run/system.ts";
import type { System } from "../slots/stepper.ts";
import type { Coefficients } from "./coefficients.ts";

/** Throws if the problem evolves anything but the fields, since their rate would then depend on more than them. */
function refuseFurtherState({ engine, extensions, mesh, spec }: Problem): void {
  const refuse = (what: string) => new Error(`semidiscretize acts on the fields alone, and cannot take ${what}`);
  const surrounding = engine.hiddenClasses.length && extensions.keys().find(({ surround }) => surround);
  if (surrounding) throw refuse(`${surrounding.name}, which adds cells around the mesh`);
  if (mesh.state) {
    const name = isRecord(spec.motion) ? spec.motion.type : spec.motion;
    throw refuse(`the motion${typeof name === "string" ? ` "${name}"` : ""}, which has a state of its own`);
  }
  const remembering = engine.faceClasses.find(({ condition }) => condition.boundary.memory?.count);
  if (remembering) throw refuse(`the condition on boundary "${remembering.condition.name}", which has a memory`);
  const classes = [...engine.cellClasses, ...engine.faceClasses, ...engine.couplingClasses];
  const own = new Set(engine.cellClasses.flatMap((cells) => [cells.tables.U, ...weightTablesOf(cells)]));
  const further = [...classes.flatMap(({ tables }) => Object.values(tables)), ...engine.globals.values()]
    .find((table) => table.spec.role === "evolved" && table.length > 0 && !own.has(table));
  if (!further) return;
  const owners = [...extensions.keys()].map(({ name }) => name).join(" or ");
  throw refuse(`the further state "${further.spec.name}" of ${owners}`);
}

export class FieldRate {
  readonly #problem: Problem;
  readonly #coefficients: Coefficients;
  readonly #system: System;
  #time = NaN;

  constructor(problem: Problem, coefficients: Coefficients) {
    refuseFurtherState(problem);
    this.#problem = problem;
    this.#coefficients = coefficients;
    this.#system = createSystem(problem);
  }

  /** Places the mesh at time `t`, with `J` as the projection of its Jacobian. */
  moveTo(t: number): void {
    if (!(Number.isFinite(t) && t >= 0)) throw new Error(`The time must be a finite number from 0 on; got ${show(t)}`);
    if (t === this.#time) return;
    this.#time = NaN;
    checkGeometry(this.#problem, t);
    clearFields(this.#problem, t);
    this.#coefficients.noteJacobians();
    this.#time = t;
  }

  /** From the coefficients of `q` to those of `dq/dt`. */
  at(t: number, q: Float64Array): Float64Array {
    const coefficients = this.#coefficients;
    const { engine } = this.#problem;
    this.moveTo(t);
    coefficients.write(coefficients.evolvedFor(q));
    this.#system.stage(t, 0, 1, 0);
    const rateOfU = coefficients.read(({ U }) => U.residual!);
    const fromJ = derivativeAlongJ(this.#problem, () => {
      engine.recover();
      return coefficients.read(({ q }) => q);
    });
    const rate = coefficients.recover(rateOfU).map((x, i) => x + (fromJ?.[i] ?? 0));
    if (rate.every(Number.isFinite)) return rate;
    // The next call starts afresh, since the state may now hold numbers that are not finite.
    this.#time = NaN;
    throw new Error(`The rate is not finite at t = ${formatNumbers(t)}: check the plugins' formulas and q's size`);
  }
}
