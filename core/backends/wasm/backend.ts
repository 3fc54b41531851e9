/** The back end that generates WebAssembly with a cell in each SIMD lane. */
import { times } from "../../basics/lists.ts";
import type { Backend, Machine, Runner, Workload } from "../../program/backend.ts";
import { assemble } from "./assemble.ts";
import { encode } from "./encode.ts";
import { ALARM } from "./formula.ts";
import { PAGE, printModule } from "./module.ts";
import { ENTRY, LANES } from "./text.ts";

/** What 32-bit WebAssembly can address, less one page so that an end address fits too. */
const MAX_BYTES = 2 ** 32 - PAGE;

/** A module that needs all that the kernels do: vectors, and their fused multiply-add. */
const SIMD_PROBE = `(module (import "engine" "memory" (memory 1 1)) (func $f (local $x v128)
  (local.set $x (f64x2.relaxed_madd (local.get $x) (local.get $x) (local.get $x)))))`;

function requireFit(bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  throw new Error(
    `The problem is too large: it needs at least ${(bytes / 2 ** 30).toPrecision(3)} GiB, and the limit is 4 GiB, ` +
      'which is what WebAssembly can address. Use fewer cells, a lower degree, or the engine "native"',
  );
}

function requireSimd(): void {
  if (globalThis.WebAssembly?.validate(encode(SIMD_PROBE))) return;
  throw new Error(
    'The engine "simd" needs WebAssembly SIMD, which this CPU or runtime lacks (on x86 it takes SSE4.1). ' +
      'Use engine: "reference", which is far slower, or another machine',
  );
}

/** What one thread needs. */
interface ThreadData {
  readonly memory: WebAssembly.Memory;
  readonly modules: readonly WebAssembly.Module[];
  /** For each program, the address of the list of its regions' addresses. */
  readonly lists: readonly number[];
  readonly scratch: number;
}

function connect({ memory, modules, lists, scratch }: ThreadData): Runner {
  const passes = modules.map((module) =>
    Object.values(new WebAssembly.Instance(module, { engine: { memory } }).exports) as ((...x: number[]) => void)[]
  );
  return (program, pass, from, to) => passes[program][pass](lists[program], scratch, from, to);
}

function load({ programs, addresses, bytes: storageBytes, threads }: Workload): Machine {
  requireSimd();
  let bytes = ALARM + 4;
  function reserve(length: number): number {
    const start = Math.ceil(bytes / 64) * 64;
    bytes = start + length;
    return start;
  }
  const printed = programs.map((program) => {
    const { text, constants } = printModule(program, reserve(0));
    return { text, constants, address: reserve(constants.length) };
  });
  const lists = programs.map(({ regions }) => reserve(4 * regions.length));
  const start = reserve(storageBytes);
  const scratchBytes = ENTRY * Math.max(1, ...programs.map(({ scratch }) => scratch));
  requireFit(bytes + scratchBytes + 64);
  const room = Math.floor((MAX_BYTES - bytes) / (scratchBytes + 64));
  const scratches = times(Math.min(threads, room), () => reserve(scratchBytes));

  // Small shared memories come in few sizes, so that runs can share a compiled module. Unused pages cost nothing.
  const shared = scratches.length > 1;
  const needed = Math.ceil(bytes / PAGE);
  const pages = shared && needed < 1024 ? 2 ** Math.ceil(Math.log2(needed)) : needed;
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  const words = new Uint32Array(memory.buffer);
  for (const { constants, address } of printed) new Uint8Array(memory.buffer).set(constants, address);
  lists.forEach((list, k) => words.set(addresses[k].map((address) => start + address), list / 4));

  const modules = printed.map(({ text }) => assemble(text(shared ? pages : undefined)));
  const [own, ...others] = scratches.map((scratch): ThreadData => ({ memory, modules, lists, scratch }));
  return {
    buffer: memory.buffer,
    start,
    bytes,
    run: connect(own),
    workers: others.map((data) => ({ connect, data })),
    takeAlarm() {
      const raised = words[ALARM / 4] !== 0;
      words[ALARM / 4] = 0;
      return raised;
    },
  };
}

export const wasm: Backend = { name: "simd", lanes: LANES, requireFit, load };
