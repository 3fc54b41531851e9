/** The fast engine: generated WebAssembly with a cell in each SIMD lane. */
import { chunks, sum, times } from "../../lists.ts";
import type { OuterFace } from "../../scheme/boundaries.ts";
import type { CreateEngine, Scheme } from "../engine.ts";
import { blocksOf, type Cells, LANES, MAX_BYTES, planStorage, requireFit } from "../storage.ts";
import { assemble } from "./assemble.ts";
import { describeKernels } from "./kernels.ts";
import { ENTRY, LIST_BYTES, REGIONS } from "./program.ts";
import { CONTROL_BYTES, type Task, Team } from "./team.ts";
import { PAGE, printModule } from "./wat.ts";
import { ALARM } from "./wat_formula.ts";

/** Left to choose, the engine gives each thread at least this many unknowns. */
const UNKNOWNS_PER_THREAD = 5000;
/** It also wants this many unknowns times steps, since a worker takes about a tenth of a second to start. */
const WORK_FOR_THREADS = 2e6;
/** Even when asked for, a thread needs this many unknowns. */
const FEWEST_UNKNOWNS_PER_THREAD = 500;
/** A pass is cut into about this many tasks per thread, so that a slow thread holds up no other. */
const TASKS_PER_THREAD = 32;

/** The boundary points of each list of each block: their offset in a face set's buffers, and their data's place. */
function boundaryLists({ conditions }: Scheme, { element, count }: Cells, faces: readonly OuterFace[]) {
  const { faceSets } = element,
    perBlock = conditions.length * faceSets.length,
    lists = new Map<number, [number, number][]>();
  for (const { cell, face, condition, offset } of faces) {
    const { set, places } = element.faces[face], width = condition.boundary.data?.count ?? 0;
    const list = Math.floor(cell / LANES) * perBlock + conditions.indexOf(condition) * faceSets.length +
      faceSets.indexOf(set);
    if (!lists.has(list)) lists.set(list, []);
    places.forEach((place, i) => lists.get(list)!.push([place * ENTRY + cell % LANES * 8, offset + i * width]));
  }
  const start = blocksOf(count) * perBlock * LIST_BYTES;
  return {
    bytes: start + 8 * sum(lists.values().map(({ length }) => length)),
    write(words: Uint32Array, address: number, data: number): void {
      let item = address + start;
      for (const [list, points] of lists) {
        words.set([item, item + 8 * points.length], (address + list * LIST_BYTES) / 4);
        points.forEach(([point, datum], k) => words.set([point, data + 8 * datum], item / 4 + 2 * k));
        item += 8 * points.length;
      }
    },
  };
}

export const createSimdEngine: CreateEngine = (scheme, needs, boundary, asked) => {
  const { cells, fields } = needs, stride = Math.max(...cells.map(({ element }) => element.facePoints));
  const unknowns = fields * sum(cells.map(({ count, element }) => count * element.size));
  const share = Math.floor(unknowns / (asked ? FEWEST_UNKNOWNS_PER_THREAD : UNKNOWNS_PER_THREAD));
  const blocks = sum(cells.map(({ count }) => blocksOf(count)));
  let threads = Math.max(1, Math.min(asked ?? navigator.hardwareConcurrency, share, blocks));
  const shared = threads > 1;

  let bytes = ALARM + 4;
  const reserve = (length: number) => (bytes = Math.ceil(bytes / 64) * 64 + length) - length;
  const control = reserve(CONTROL_BYTES), stage = reserve(3 * ENTRY);
  const kernels = cells.map(({ element }) => {
    const program = describeKernels(scheme, element, stride), { text, constants } = printModule(program, reserve(0));
    return { program, text, constants, address: reserve(constants.length) };
  });
  const plan = planStorage(needs), start = reserve(plan.bytes);
  const parts = cells.map((group, g) => {
    const lists = boundaryLists(scheme, group, boundary.filter((face) => face.group === g));
    const cache = reserve(blocksOf(group.count) * kernels[g].program.strides.cache!);
    return { lists, own: { cache, patches: reserve(lists.bytes) }, table: reserve(4 * REGIONS.length) };
  });
  const scratchBytes = Math.max(...kernels.map(({ program }) => program.scratchBytes)) + 64;
  requireFit(bytes + scratchBytes);
  threads = Math.min(threads, Math.floor((MAX_BYTES - bytes) / scratchBytes));
  const scratches = times(threads, () => reserve(scratchBytes - 64));
  // Small shared memories come in few sizes, so that runs can share a compiled module. Unused pages cost nothing.
  const needed = Math.ceil(bytes / PAGE), pages = shared && needed < 1024 ? 2 ** Math.ceil(Math.log2(needed)) : needed;

  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared }), { buffer } = memory;
  const storage = plan.place(buffer, start), words = new Uint32Array(buffer);
  const coefficients = new Float64Array(buffer, stage, 3 * LANES);
  for (const { constants, address } of kernels) new Uint8Array(buffer).set(constants, address);
  parts.forEach(({ lists, own, table }, g) => {
    lists.write(words, own.patches, storage.boundaryData.byteOffset);
    const tables = { ...storage.groups[g], factors: storage.factors },
      others = { ...own, stage, allTraces: storage.traces.byteOffset };
    const address = (region: string) => others[region as keyof typeof others] ?? tables[region as "U"].data.byteOffset;
    words.set(REGIONS.map(address), table / 4);
  });

  const task = (g: number, from: number, to: number): Task => ({ module: g, table: parts[g].table, from, to });
  const tasks = cells.flatMap(({ count }, g) =>
    chunks(times(blocksOf(count), (block) => block), Math.ceil(blocks / (threads * TASKS_PER_THREAD)))
      .map((run) => task(g, run[0], run[0] + run.length))
  );
  const modules = kernels.map(({ text }) => assemble(text(shared ? pages : undefined)));
  const team = new Team({ memory, modules, tasks, control, scratch: scratches[0] });

  return {
    storage,
    bytes,
    prepare: () => team.run("prepare"),
    recover(only) {
      team.run("traces", only && task(only.group, Math.floor(only.cell / LANES), Math.floor(only.cell / LANES) + 1));
    },
    stage(a, dt, b) {
      [a, dt, b].forEach((value, k) => coefficients.fill(value, k * LANES, (k + 1) * LANES));
      words[ALARM / 4] = 0;
      team.run("traces");
      team.run("update");
      return !words[ALARM / 4];
    },
    async startThreads(steps) {
      if (threads === 1 || !asked && unknowns * steps < WORK_FOR_THREADS) return 1;
      await team.hire(scratches.slice(1));
      return threads;
    },
    stopThreads: () => team.dismiss(),
  };
};
