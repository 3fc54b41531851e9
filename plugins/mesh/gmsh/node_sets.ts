/** Finds equal sets of nodes among millions, which string keys in a `Map` would take many seconds to do. */

/** A 32-bit number that looks unrelated to those of nearby integers. */
export function scramble(x: number): number {
  const mixed = Math.imul(x + 1, 0x9e3779b1);
  return Math.imul(mixed ^ mixed >>> 15, 0x85ebca6b);
}

/** A hash table of sets that each have `width` nodes. A set goes by its place in the list. */
export class NodeSets {
  /** For each set, the first one with the same nodes. */
  readonly first: Int32Array;
  readonly #nodes: Int32Array;
  readonly #width: number;
  /** One more than the place of a set, or 0 in a free slot. */
  readonly #slots: Int32Array;

  /** `nodes` holds those of each set in turn, in any order. It is neither copied nor changed. */
  constructor(nodes: Int32Array, width: number) {
    this.#nodes = nodes;
    this.#width = width;
    this.first = new Int32Array(nodes.length / width);
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(1.25 * this.first.length + 2)));
    for (let set = 0; set < this.first.length; set++) {
      const slot = this.#slotOf(nodes, set * width);
      if (this.#slots[slot] === 0) this.#slots[slot] = set + 1;
      this.first[set] = this.#slots[slot] - 1;
    }
  }

  /** The first set with the same nodes as those from `start` on, or −1. */
  find(nodes: Int32Array, start: number): number {
    return this.#slots[this.#slotOf(nodes, start)] - 1;
  }

  /** The slot that holds these nodes, or else the free one where they belong. */
  #slotOf(nodes: Int32Array, start: number): number {
    const slots = this.#slots;
    let sum = 0;
    for (let i = 0; i < this.#width; i++) sum = sum + scramble(nodes[start + i]) | 0;
    const mask = slots.length - 1;
    let slot = (sum ^ sum >>> 15) & mask;
    while (slots[slot] !== 0 && !this.#holds(slots[slot] - 1, nodes, start)) slot = slot + 1 & mask;
    return slot;
  }

  #holds(set: number, nodes: Int32Array, start: number): boolean {
    const own = this.#nodes;
    const width = this.#width;
    // The sums tell the sets apart where a node is listed twice.
    let difference = 0;
    for (let i = 0; i < width; i++) {
      const node = nodes[start + i];
      let k = 0;
      while (k < width && own[set * width + k] !== node) k++;
      if (k === width) return false;
      difference += node - own[set * width + i];
    }
    return difference === 0;
  }
}
