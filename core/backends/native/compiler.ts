/** Finds the machine's C compiler, asks what it compiles for, and runs it. No shell is involved. */

/** The vectors that the printed C is to use. */
export interface Target {
  /** The doubles in a vector, which is also the number of cells in a block. */
  readonly lanes: number;
  /** How many such vectors the processor's registers hold. */
  readonly registers: number;
}

export interface Compiler extends Target {
  /** The program and all its flags. */
  readonly command: readonly string[];
  /** Text that differs between any two compilers, sets of flags or kinds of processor. */
  readonly identity: string;
}

interface Circumstances extends ErrorOptions {
  readonly remedy?: string;
  readonly details?: string;
}

/** The engine lacks a permission, a compiler that works, or a place for its code. Another engine may still serve. */
export class NativeUnavailable extends Error {
  /** The fault with its remedy and details. */
  readonly reason: string;
  /** What a program said, as sentences that follow the remedy. */
  readonly details: string;

  constructor(readonly fault: string, { remedy, details = "", cause }: Circumstances = {}) {
    const reason = `${fault}${remedy ? `. ${remedy}` : ""}${details}`;
    super(`The engine "native" cannot run: ${reason}`, cause === undefined ? undefined : { cause });
    this.reason = reason;
    this.details = details;
  }
}

/** Products may fuse with sums, but nothing is reordered, and NaN and infinity keep their meaning. */
const FLAGS = [
  "-ffp-contract=fast",
  "-fno-math-errno",
  "-fno-trapping-math",
  "-fno-strict-aliasing",
  "-fPIC",
  "-w",
];

/** The ways to ask for this machine's processor. Which one works depends on the compiler and the architecture. */
const PROCESSOR_FLAGS = [["-march=native"], ["-mcpu=native"], []];

/** A product needs this many vectors at once. Where fewer fit in the registers, the compiler keeps the rest in memory. */
const FEWEST_REGISTERS = 8;

const REMEDY = "Install gcc or clang, or name one in the variable CC";

/** The words of `$CC`, which may hold flags as well, as it may for `make`. */
export function compilerWords(): string[] {
  return (Deno.env.get("CC")?.trim() || "cc").split(/\s+/);
}

/** Feeds `source` to a command, and gives what that prints. */
export async function runCompiler([program, ...args]: readonly string[], source: string): Promise<string> {
  let child: Deno.ChildProcess;
  try {
    child = new Deno.Command(program, { args, stdin: "piped", stdout: "piped", stderr: "piped" }).spawn();
  } catch (cause) {
    const reason = cause instanceof Deno.errors.NotFound ? "there is no such program" : (cause as Error).message;
    throw new NativeUnavailable(`it cannot start the C compiler "${program}": ${reason}`, { remedy: REMEDY, cause });
  }
  // A compiler that fails may stop reading. Its own message says more than the broken pipe does.
  const fed = new Blob([source]).stream().pipeTo(child.stdin).catch(() => {});
  const [{ success, code, signal, stdout, stderr }] = await Promise.all([child.output(), fed]);
  if (success) return new TextDecoder().decode(stdout);
  const message = new TextDecoder().decode(stderr).trim().slice(0, 1000);
  throw new NativeUnavailable(`the C compiler "${program}" failed with ${signal ?? `status ${code}`}`, {
    remedy: REMEDY,
    details: message && `. It said:\n${message}`,
  });
}

/** `macros` are those that the compiler defines by itself, with any that `$CC` adds. */
function targetOf(macros: string): Target {
  const has = (name: string) => macros.includes(`#define ${name} `);
  const width = has("__AVX512F__") ? 8 : has("__AVX__") ? 4 : 2;
  const registers = has("__AVX512VL__") || has("__aarch64__") ? 32 : 16;
  // The compiler makes up any other width from the vectors that it has.
  const asked = /^#define UNDULA_LANES (.*)$/m.exec(macros)?.[1].trim() ?? `${width}`;
  if (!["2", "4", "8", "16"].includes(asked)) {
    throw new NativeUnavailable(`UNDULA_LANES in the variable CC must be 2, 4, 8 or 16, but is ${asked}`);
  }
  const lanes = Number(asked);
  return { lanes, registers: Math.max(FEWEST_REGISTERS, registers / Math.max(1, lanes / width)) };
}

/** Throws unless `words` start a compiler that knows GNU C's vectors. */
export async function findCompiler(words: readonly string[]): Promise<Compiler> {
  const namesProcessor = words.some((word) => /^-m(arch|cpu)=/.test(word));
  let failure: unknown;
  for (const processor of namesProcessor ? [[]] : PROCESSOR_FLAGS) {
    const command = [...words, ...FLAGS, ...processor];
    // The macros give the compiler's version, the processor that it tunes for, and each instruction set that it uses.
    const macros = await runCompiler([...command, "-dM", "-E", "-x", "c", "-"], "").catch((error) =>
      void (failure = error)
    );
    if (macros === undefined) continue;
    if (!macros.includes("#define __GNUC__ ")) {
      throw new NativeUnavailable(
        `"${words.join(" ")}" is not a C compiler with GNU C's vectors. ${REMEDY}`,
      );
    }
    // The kernels are planned already. At its second level gcc takes twice as long over them, and gains nothing.
    command.push(...macros.includes("#define __clang__ ") ? ["-O2"] : ["-O1", "-fexpensive-optimizations"]);
    // Without this, clang splits each vector of eight doubles in two.
    if (macros.includes("#define __AVX512F__ ")) command.push("-mprefer-vector-width=512");
    return { ...targetOf(macros), command, identity: JSON.stringify([command, macros.split("\n").sort()]) };
  }
  throw failure;
}

/** Writes a shared library at `path`, which must be absolute. */
export async function compile({ command }: Pick<Compiler, "command">, source: string, path: string): Promise<void> {
  await runCompiler([...command, "-pipe", "-shared", "-o", path, "-x", "c", "-", "-lm"], source);
}
