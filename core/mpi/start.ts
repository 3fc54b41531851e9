/** Starts MPI, which a process can do only once, and sees to it that the job ends with one message. */
import { missingPermissions } from "../backends/native/backend.ts";
import { type Compiler, NativeUnavailable, runCompiler } from "../backends/native/compiler.ts";
import { loadLibrary } from "../backends/native/libraries.ts";
import type { Ranks } from "../ranks/ranks.ts";
import { launch, learnRank, mpiRank } from "./launcher.ts";
import { MpiRanks } from "./mpi_ranks.ts";
import { isShared, markShared } from "./shared_errors.ts";
import { SHIM, type Shim, SYMBOLS } from "./shim.ts";

/** A rank other than the first keeps an error to itself for this long, since the first one most likely has it too. */
const PATIENCE_MILLISECONDS = 1500;

const INSTALL =
  "Install an MPI with its headers, such as Debian's openmpi-bin and libopenmpi-dev, or mpich and libmpich-dev, " +
  "or load your cluster's module. If its compiler has another name, put that in the variable MPICC";

/** The words of `$MPICC`. */
function wrapperWords(): string[] {
  return (Deno.env.get("MPICC")?.trim() || "mpicc").split(/\s+/);
}

async function findWrapper(): Promise<Pick<Compiler, "command" | "identity">> {
  const command = [...wrapperWords(), "-O1", "-fPIC", "-w"];
  // The expanded header differs between any two libraries, and names the folders that they are in.
  const header = await runCompiler([...command, "-dD", "-E", "-x", "c", "-"], "#include <mpi.h>\n");
  return { command, identity: JSON.stringify([command, header]) };
}

async function loadShim(): Promise<Shim> {
  const missing = missingPermissions("MPICC", wrapperWords);
  if (missing.length) {
    throw new Error(`"mpi" compiles C and loads it, so give Deno ${missing.join(" ")} as well, or -A`);
  }
  try {
    const addresses = await loadLibrary(await findWrapper(), SHIM, Object.keys(SYMBOLS));
    const bound = Object.entries(SYMBOLS).map(([name, signature]) => {
      const code = new Deno.UnsafeFnPointer<Deno.ForeignFunction>(
        Deno.UnsafePointer.create(addresses[name])!,
        signature,
      );
      return [name, code.call.bind(code)];
    });
    return Object.fromEntries(bound);
  } catch (cause) {
    if (!(cause instanceof NativeUnavailable)) throw cause;
    throw new Error(`"mpi" needs MPI, but ${cause.fault}. ${INSTALL}${cause.details}`);
  }
}

/** Under another MPI's launcher, each process would think itself alone, and all would write the same files. */
function requireMatchingLauncher({ count }: Ranks): void {
  const started = launch();
  if (!started || started.count === count) return;
  throw markShared(
    new Error(
      `${started.name} started ${started.count} ranks, but the MPI of "${wrapperWords().join(" ")}" sees ${count}: ` +
        "the library does not match its launcher. Use the mpirun that belongs to it, or name the matching compiler " +
        "in the variable MPICC",
    ),
  );
}

function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

let started: Promise<Ranks> | undefined;
/** The shim, once the ranks have MPI in common. */
let running: Shim | undefined;

/** Deno is about to print an error that nothing has caught, and to end the process. */
function beforeDeath(error: unknown): void {
  const isKnownToAll = isShared(error);
  running?.undula_expect_end(Number(isKnownToAll));
  if (mpiRank() === 0) return;
  // Ranks that have MPI in common wait for each other as they end. Others could be gone before the first has spoken.
  if (!isKnownToAll || !running) pause(PATIENCE_MILLISECONDS);
  if (isKnownToAll) Deno.exit(1);
}

async function start(): Promise<Ranks> {
  addEventListener("error", ({ error, defaultPrevented }) => defaultPrevented || beforeDeath(error));
  addEventListener("unhandledrejection", ({ reason, defaultPrevented }) => defaultPrevented || beforeDeath(reason));
  const shim = await loadShim();
  const ranks = new MpiRanks(shim);
  addEventListener("unload", () => Deno.exitCode === 0 && shim.undula_expect_end(1));
  shim.undula_expect_end(1);
  requireMatchingLauncher(ranks);
  shim.undula_expect_end(0);
  running = shim;
  learnRank(ranks.rank);
  return ranks;
}

/** The ranks that `mpirun` started. */
export function startMpi(): Promise<Ranks> {
  return started ??= start();
}

let isInUse = false;

/** Lends the ranks to one run at a time. Two at once would take each other's messages for their own. */
export async function withMpi<T>(run: (ranks: Ranks) => Promise<T>): Promise<T> {
  const ranks = await startMpi();
  if (isInUse) {
    throw new Error('With "mpi", the ranks solve one problem at a time. Await each "simulate" before the next begins');
  }
  isInUse = true;
  try {
    return await run(ranks);
  } finally {
    isInUse = false;
  }
}
