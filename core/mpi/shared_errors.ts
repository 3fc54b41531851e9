/** Errors that every rank throws, and of which only the first rank speaks. */

const shared = new WeakSet<Error>();

export function markShared(error: Error): Error {
  shared.add(error);
  return error;
}

/** Whether all ranks know of an error, or of its cause. */
export function isShared(error: unknown): boolean {
  return error instanceof Error && (shared.has(error) || isShared(error.cause));
}
