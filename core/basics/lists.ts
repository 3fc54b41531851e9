/** Small helpers for lists. */

/** `[make(0), …, make(count − 1)]` */
export function times<T>(count: number, make: (index: number) => T): T[] {
  const items: T[] = [];
  for (let i = 0; i < count; i++) items.push(make(i));
  return items;
}

/** Cuts a list into runs of `size` items. */
export function chunks<T>(items: readonly T[], size: number): T[][] {
  return times(Math.ceil(items.length / size), (i) => items.slice(i * size, (i + 1) * size));
}

/** Every way to pick one item from each list, with the first list varying fastest. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>((picks, list) => list.flatMap((item) => picks.map((pick) => [...pick, item])), [[]]);
}

export function sum(numbers: Iterable<number>): number {
  let total = 0;
  for (const x of numbers) total += x;
  return total;
}

export function product(numbers: readonly number[]): number {
  return numbers.reduce((a, b) => a * b, 1);
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The largest absolute value, or NaN if there is one. */
export function largest(numbers: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < numbers.length; i++) {
    const size = Math.abs(numbers[i]);
    if (size > most) most = size;
    else if (Number.isNaN(size)) return NaN;
  }
  return most;
}

/** The entries of an array at some indices. */
export function pick(array: ArrayLike<number>, indices: readonly number[]): Float64Array {
  return Float64Array.from(indices, (i) => array[i]);
}

/** How many entries of an ascending list are below a number. */
export function countBelow(sorted: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (sorted[middle] < x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where an ascending list has a number, or −1. */
export function placeIn(sorted: ArrayLike<number>, x: number): number {
  const place = countBelow(sorted, x);
  return sorted[place] === x ? place : -1;
}

/** Remembers a function's result for each argument. For an object, that lasts no longer than the object does. */
export function memoized<K, T>(make: (key: K) => T): (key: K) => T {
  const byValue = new Map<K, T>();
  const byObject = new WeakMap<object, T>();
  return (key) => {
    const made = (typeof key === "object" ? byObject : byValue) as Map<K, T>;
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key)!;
  };
}

/** A repeatable sequence of numbers between −1 and 1 with no pattern that matters here (Park and Miller's). */
export function noise(): () => number {
  let seed = 20200427;
  return () => (seed = seed * 48271 % 2147483647) / 2 ** 30 - 1;
}

/** Multiples of an irrational number, by default the golden ratio, spread evenly over [0, 1) and follow no period. */
export function evenlySpread(k: number, irrational = 0.6180339887498949): number {
  return k * irrational % 1;
}
