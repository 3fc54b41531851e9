/** Keys that look like a misspelt member of an interface. The solver would otherwise ignore them without a word. */
import type { Members } from "./members.ts";
import { isRecord } from "../basics/options.ts";

/** A name without what spellings of it often differ in: case, separators and the plural. */
function stem(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, "").replace(/ies$/, "y").replace(/ices$/, "ix").replace(/(?<!s)s$/, "");
}

/** Whether at most one letter is added, dropped, replaced or exchanged with its neighbour. */
function oneSlipApart(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const restsMatch = (skipA: number, skipB: number) => a.slice(same + skipA) === b.slice(same + skipB);
  const exchanged = a[same] === b[same + 1] && a[same + 1] === b[same] && restsMatch(2, 2);
  return exchanged || restsMatch(1, 0) || restsMatch(0, 1) || restsMatch(1, 1);
}

/** One other letter in a short name usually makes another word, as `date` is beside `data`. */
const SHORT_NAME = 4;

function resembles(key: string, member: string): boolean {
  if (stem(key) === stem(member)) return true;
  const sameLetters = [...key].sort().join() === [...member].sort().join();
  if (member.length <= SHORT_NAME && key.length === member.length && !sameLetters) return false;
  return oneSlipApart(key.toLowerCase(), member.toLowerCase());
}

/** An object's keys with their descriptors, those of its class included. No getter is run. */
function propertiesOf(value: object | null): [string, PropertyDescriptor][] {
  if (value === null || value === Object.prototype) return [];
  return [...Object.entries(Object.getOwnPropertyDescriptors(value)), ...propertiesOf(Object.getPrototypeOf(value))];
}

/**
 * A message for each key that was probably meant as a member. A key counts as deliberate if it starts with `_`, if
 * the member is there too, or if just one of the two is a function, as with a number `speed` beside `speeds()`.
 */
export function nearMisses(what: string, value: unknown, members: Members): string[] {
  if (!isRecord(value)) return [];
  const absent = Object.keys(members).filter((name) => value[name] === undefined);
  const messages = propertiesOf(value).flatMap(([key, property]) => {
    if (Object.hasOwn(members, key) || key.startsWith("_") || (!property.get && property.value === undefined)) {
      return [];
    }
    const isFunction = typeof property.value === "function";
    const meant = absent.find((name) =>
      resembles(key, name) && isFunction === (members[name] === "function" || members[name] === "optional function")
    );
    if (!meant) return [];
    return `${what} has the key "${key}", which the solver ignores. If you meant "${meant}", rename it; ` +
      `if the key is your own, call it "_${key}"`;
  });
  const nested = Object.entries(members).flatMap(([name, member]) =>
    typeof member === "string" ? [] : nearMisses(`${what}, in its "${name}",`, value[name], member)
  );
  return [...messages, ...nested];
}
