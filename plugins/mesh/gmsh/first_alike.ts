/** Finds equal sets of nodes among millions, which string keys in a `Map` would take many seconds to do. */

/**
 * `sets` holds `width` numbers for each set in turn, and each is sorted in place. Returns, for each set, the place of
 * the first one with the same numbers.
 */
export function firstAlike(sets: Int32Array, width: number): Int32Array {
  const first = new Int32Array(sets.length / width);
  const bits = Math.ceil(Math.log2(2 * first.length + 2));
  const table = new Int32Array(2 ** bits).fill(-1);
  const alike = (a: number, b: number) => {
    for (let i = 0; i < width; i++) if (sets[a * width + i] !== sets[b * width + i]) return false;
    return true;
  };
  for (let k = 0; k < first.length; k++) {
    sort(sets, k * width, (k + 1) * width);
    let hash = 0;
    for (let i = 0; i < width; i++) hash = scramble(hash + sets[k * width + i]);
    let slot = hash >>> 32 - bits;
    while (table[slot] >= 0 && !alike(table[slot], k)) slot = (slot + 1) % table.length;
    if (table[slot] < 0) table[slot] = k;
    first[k] = table[slot];
  }
  return first;
}

/** A 32-bit number that looks unrelated to those of nearby integers. */
export function scramble(x: number): number {
  const mixed = Math.imul(x + 1, 0x9e3779b1);
  return Math.imul(mixed ^ mixed >>> 15, 0x85ebca6b);
}

function sort(values: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    let j = i;
    for (; j > start && values[j - 1] > value; j--) values[j] = values[j - 1];
    values[j] = value;
  }
}
