/** What the analyses that divide by a source share. */
import { formatNumbers } from "../../core/mod.ts";
import { checkRecord, endShare, peakOf, STILL_SOUNDING } from "./record.ts";

/** What drove a recording: a function of time, or its values at the recording's times. */
export type Excitation = ((t: number) => number) | ArrayLike<number>;

/** The share of a source's strongest amplitude below which a frequency is not excited: 60 dB. */
export const UNEXCITED = 1e-3;

/** A source's values at the times of a record. */
export function sourceValues(caller: string, time: ArrayLike<number>, source: Excitation): ArrayLike<number> {
  const values = typeof source === "function" ? Array.from(time, (t) => source(t)) : source;
  checkRecord(caller, time, values, "source");
  if (peakOf(values) === 0) throw new Error(`${caller} cannot divide by a source that is zero throughout the record`);
  return values;
}

/** Warns if the record ends before the response, or the source, has died away. */
export function warnOfEarlyEnd(
  caller: string,
  time: ArrayLike<number>,
  signals: { response: ArrayLike<number>; source: ArrayLike<number> },
  warn: (message: string) => void,
): void {
  for (const [name, values] of Object.entries(signals)) {
    const share = endShare(time, values);
    if (share <= STILL_SOUNDING) continue;
    const percent = formatNumbers(Math.round(100 * share));
    warn(
      `${caller}: the record is too short: near its end the ${name} is at ${percent}% of its peak. Record for longer`,
    );
    return;
  }
}
