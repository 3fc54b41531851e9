/** The root mean square of values, or of their difference from others. */
export function rms(values: readonly number[], less?: readonly number[]): number {
  return Math.sqrt(values.reduce((sum, value, i) => sum + (value - (less?.[i] ?? 0)) ** 2, 0) / values.length);
}
