/** The place of a name in a list, or of the first if none is given. `noun` says in an error what they name. */
export function placeOf(noun: string, names: readonly string[], name = names[0]): number {
  if (names.includes(name)) return names.indexOf(name);
  const valid = names.map((other) => JSON.stringify(other)).join(", ");
  throw new Error(`Unknown ${noun} ${JSON.stringify(name)}. Valid ${noun}s: ${valid}`);
}
