/** The machine's memory. Asking in C needs no permission beyond those that the kernels need. */
import type { Compiler } from "./compiler.ts";
import { loadLibrary } from "./libraries.ts";

const SOURCE = String.raw`
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Lowers a limit to that of a control group, and to that of each group above it. */
static double group_limit(double limit, const char *mount, const char *controller, char *group, const char *name) {
  for (;;) {
    char path[8192];
    double bytes;
    snprintf(path, sizeof path, "%s%s%s/%s", mount, controller, group, name);
    FILE *file = fopen(path, "r");
    if (file && fscanf(file, "%lf", &bytes) == 1 && bytes < limit) limit = bytes;
    if (file) fclose(file);
    char *slash = strrchr(group, '/');
    if (!slash) return limit;
    *slash = 0;
  }
}

double memory_limit(const char *membership, const char *mount) {
  double limit = (double)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  FILE *file = fopen(membership, "r");
  char line[4096];
  while (file && fgets(line, sizeof line, file)) {
    line[strcspn(line, "\n")] = 0;
    char *old = strstr(line, ":memory:");
    if (old) limit = group_limit(limit, mount, "/memory", old + 8, "memory.limit_in_bytes");
    else if (!strncmp(line, "0::", 3)) limit = group_limit(limit, mount, "", line + 3, "memory.max");
  }
  if (file) fclose(file);
  return limit;
}

void prefer_huge_pages(char *start, double bytes) {
#ifdef MADV_HUGEPAGE
  size_t skipped = -(uintptr_t)start % sysconf(_SC_PAGESIZE);
  if (bytes > skipped) madvise(start + skipped, (size_t)bytes - skipped, MADV_HUGEPAGE);
#endif
}

void __asan_poison_memory_region(const volatile void *, size_t);

void forbid(char *start, double bytes) {
#ifdef __SANITIZE_ADDRESS__
  __asan_poison_memory_region(start, bytes);
#endif
}
`;

/** The size of a huge page on most machines. */
const HUGE_PAGE = 2 ** 21;

/** Zeroed memory that threads can share. */
export interface Allocation {
  readonly buffer: SharedArrayBuffer;
  /** Where the usable part starts in the buffer. */
  readonly start: number;
  /** The address of that start, which is a multiple of 128. */
  readonly address: bigint;
}

export interface Memory {
  /** The bytes that the machine has, or fewer if a container or a batch system says so. Tests name other files. */
  limit(membership?: string, mount?: string): number;
  allocate(bytes: number): Allocation;
  /** Makes AddressSanitizer report any access to some bytes, if the compiler uses it. */
  forbid(address: bigint, bytes: number): void;
}

export function gibibytes(bytes: number): string {
  return `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;
}

function sharedBuffer(bytes: number): SharedArrayBuffer {
  try {
    return new SharedArrayBuffer(bytes);
  } catch (cause) {
    throw new Error(
      `The problem is too large: the system refused the ${gibibytes(bytes)} that it needs. ` +
        "Use fewer cells or a lower degree",
      { cause },
    );
  }
}

/** This is the first C that a run compiles, so it also shows early that the compiler works. */
export async function openMemory(compiler: Compiler): Promise<Memory> {
  const functions = await loadLibrary(compiler, SOURCE, ["memory_limit", "prefer_huge_pages", "forbid"]);
  const bind = <const Signature extends Deno.ForeignFunction>(name: string, signature: Signature) =>
    new Deno.UnsafeFnPointer(Deno.UnsafePointer.create<Signature>(functions[name])!, signature);
  const memoryLimit = bind("memory_limit", { parameters: ["buffer", "buffer"], result: "f64" });
  const preferHugePages = bind("prefer_huge_pages", { parameters: ["pointer", "f64"], result: "void" });
  const forbid = bind("forbid", { parameters: ["pointer", "f64"], result: "void" });
  const text = (words: string) => new TextEncoder().encode(`${words}\0`);
  return {
    limit: (membership = "/proc/self/cgroup", mount = "/sys/fs/cgroup") =>
      memoryLimit.call(text(membership), text(mount)),
    forbid: (address, bytes) => forbid.call(Deno.UnsafePointer.create(address), bytes),
    allocate(bytes) {
      const buffer = sharedBuffer(bytes + 128);
      const pointer = Deno.UnsafePointer.of(new Uint8Array(buffer, 0, 1) as Uint8Array as Uint8Array<ArrayBuffer>);
      // A stage streams through many arrays at once, and with small pages much of its time goes to finding them.
      if (bytes > 2 * HUGE_PAGE) preferHugePages.call(pointer, bytes);
      const first = Deno.UnsafePointer.value(pointer);
      const start = Number(-first & 127n);
      return { buffer, start, address: first + BigInt(start) };
    },
  };
}
