/** The back end that generates no code. It computes one cell at a time, and the fast ones are tested against it. */
import { Interpreter } from "../program/interpreter.ts";
import type { Backend } from "../program/backend.ts";

/** It would take hours for a step of this size, so a larger problem is surely a mistake. */
const MAX_BYTES = 2 ** 32;

export const reference: Backend = {
  name: "reference",
  lanes: 1,
  requireFit(bytes) {
    if (bytes <= MAX_BYTES) return;
    throw new Error(
      `The problem is too large: it needs at least ${(bytes / 2 ** 30).toPrecision(3)} GiB, and the limit is 4 GiB ` +
        'with the engine "reference". Use fewer cells or a lower degree',
    );
  },
  load({ programs, addresses, bytes }) {
    const buffer = new ArrayBuffer(bytes);
    const interpreters = programs.map((program, k) => new Interpreter(program, buffer, addresses[k]));
    return {
      buffer,
      start: 0,
      bytes,
      run: (program, pass, from, to) => interpreters[program].run(pass, from, to),
      workers: [],
      takeAlarm() {
        const raised = interpreters.some(({ alarm }) => alarm);
        for (const interpreter of interpreters) interpreter.alarm = false;
        return raised;
      },
    };
  },
};
