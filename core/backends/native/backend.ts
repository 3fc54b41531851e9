/** The back end that prints C with a cell in each lane of the machine's own vectors, and loads it through FFI. */
import { times } from "../../basics/lists.ts";
import type { Backend, Machine, Runner, Workload } from "../../program/backend.ts";
import { type Compiler, compilerWords, findCompiler, NativeUnavailable } from "./compiler.ts";
import { CACHE_VARIABLES, cacheFolder, loadLibrary } from "./libraries.ts";
import { gibibytes, type Memory, openMemory } from "./memory.ts";
import { ENTRY_POINT, FRAME_START, printModule } from "./module.ts";

/** The flag of each permission that a compiler needs and that is not granted. Asking never prompts. */
export function missingPermissions(variable = "CC", words = compilerWords): string[] {
  const lacks = (permission: Deno.PermissionDescriptor) => Deno.permissions.querySync(permission).state !== "granted";
  const blind = [variable, ...Object.keys(CACHE_VARIABLES)].some((variable) => lacks({ name: "env", variable }));
  const path = blind ? undefined : cacheFolder();
  const command = blind ? undefined : words()[0];
  const needed: Deno.PermissionDescriptor[] = [
    { name: "ffi" },
    { name: "run", command },
    ...blind ? [{ name: "env" } as const] : [],
    { name: "read", path },
    { name: "write", path },
  ];
  return needed.filter(lacks).map(({ name }) => `--allow-${name}`);
}

/** The bytes that are left free after each part of the memory, so that no two share a pair of cache lines. */
const GAP = 128;

/** What one thread needs. */
interface ThreadData {
  /** The kernels know only addresses, so this is what keeps their memory from being collected. */
  readonly buffer: SharedArrayBuffer;
  /** For each program, the address of its code. */
  readonly entries: readonly bigint[];
  /** For each program, the address of the list of addresses that its code reads. */
  readonly frames: readonly bigint[];
}

function connect(data: ThreadData): Runner {
  const signature = { parameters: ["pointer", "u32", "u32", "u32"], result: "void" } as const;
  const kernels = data.entries.map((entry, k) => ({
    code: new Deno.UnsafeFnPointer(Deno.UnsafePointer.create<typeof signature>(entry)!, signature),
    frame: Deno.UnsafePointer.create(data.frames[k]),
    buffer: data.buffer,
  }));
  return (program, pass, from, to) => kernels[program].code.call(kernels[program].frame, pass, from, to);
}

class NativeBackend implements Backend {
  readonly name = "native";
  readonly lanes: number;
  readonly #compiler: Compiler;
  readonly #memory: Memory;

  constructor(compiler: Compiler, memory: Memory) {
    this.lanes = compiler.lanes;
    this.#compiler = compiler;
    this.#memory = memory;
  }

  requireFit(storage: number, processes = 1, besides = 0): void {
    const bytes = processes * (storage + besides);
    const limit = this.#memory.limit();
    if (bytes <= limit) return;
    throw new Error(
      `The problem is too large: it needs at least ${gibibytes(bytes)}, and this machine's memory gives it ` +
        `${gibibytes(limit)}. Use fewer cells or a lower degree`,
    );
  }

  async load({ programs, addresses, bytes: storageBytes, threads }: Workload): Promise<Machine> {
    let bytes = 0;
    const ends: number[] = [];
    function reserve(length: number): number {
      const start = bytes;
      ends.push(start + length);
      bytes = Math.ceil((start + length) / GAP + 1) * GAP;
      return start;
    }
    const modules = programs.map((program) => printModule(program, this.#compiler));
    const storage = reserve(storageBytes);
    const alarm = reserve(8);
    const constants = modules.map((module) => reserve(module.constants.byteLength));
    const tables = modules.map((module) => reserve(module.table.byteLength));
    const scratchBytes = 8 * this.lanes * Math.max(1, ...modules.map(({ scratch }) => scratch));
    const places = times(threads, () => ({
      frames: programs.map(({ regions }) => reserve(8 * (FRAME_START.length + regions.length))),
      scratch: reserve(scratchBytes),
    }));
    this.requireFit(bytes);

    const libraries = modules.map(({ source }) => loadLibrary(this.#compiler, source, [ENTRY_POINT]));
    const entries = (await Promise.all(libraries)).map((functions) => functions[ENTRY_POINT]);
    const { buffer, start, address } = this.#memory.allocate(bytes);
    const addressOf = (offset: number) => address + BigInt(offset);
    for (const end of ends) this.#memory.forbid(addressOf(end), GAP);
    modules.forEach((module, k) =>
      new Float64Array(buffer, start + constants[k], module.constants.length).set(module.constants)
    );
    modules.forEach((module, k) => new Uint32Array(buffer, start + tables[k], module.table.length).set(module.table));
    const [main, ...others] = places.map(({ frames, scratch }): ThreadData => {
      frames.forEach((frame, k) => {
        const own = { alarm, constants: constants[k], table: tables[k], scratch };
        const offsets = [...FRAME_START.map((name) => own[name]), ...addresses[k].map((offset) => storage + offset)];
        new BigUint64Array(buffer, start + frame, offsets.length).set(offsets.map(addressOf));
      });
      return { buffer, entries, frames: frames.map(addressOf) };
    });
    const alarmWord = new Int32Array(buffer, start + alarm, 1);
    return {
      buffer,
      start: start + storage,
      bytes,
      run: connect(main),
      workers: others.map((data) => ({ connect, data })),
      takeAlarm: () => Atomics.exchange(alarmWord, 0, 0) !== 0,
    };
  }
}

const compilers = new Map<string, Compiler>();

/** Throws, with the remedy, if a permission or a working compiler is missing. `words` stand in for `$CC`. */
export async function nativeBackend(words?: readonly string[]): Promise<Backend> {
  const missing = missingPermissions();
  if (missing.length) {
    throw new NativeUnavailable(`it compiles C and loads it, so give Deno ${missing.join(" ")} as well, or -A`);
  }
  if (Deno.build.os === "windows") throw new NativeUnavailable("it needs Linux or macOS. On Windows, use WSL");
  words ??= compilerWords();
  const key = words.join(" ");
  if (!compilers.has(key)) compilers.set(key, await findCompiler(words));
  const compiler = compilers.get(key)!;
  return new NativeBackend(compiler, await openMemory(compiler));
}
