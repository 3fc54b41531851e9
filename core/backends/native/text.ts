/** Small pieces of C text. */
import type { Target } from "./compiler.ts";

export function lines(...parts: (string | readonly string[])[]): string {
  return parts.flat().filter((line) => line).join("\n");
}

/** Runs a body `count` times. The compiler may not unroll it, which would take long and gain nothing. */
export function repeat(counter: string, count: number, ...body: Parameters<typeof lines>): string {
  if (count <= 1) return count ? lines(`{ const long ${counter} = 0;`, ...body, "}") : "";
  return lines("ROLLED", `for (long ${counter} = 0; ${counter} < ${count}; ${counter}++) {`, ...body, "}");
}

/** What every module starts with. It includes no header, since reading the vector headers takes longer than the rest. */
export function prelude({ lanes }: Target): string {
  return `#define LANES ${lanes}
typedef double V __attribute__((vector_size(8 * LANES)));
typedef long long Mask __attribute__((vector_size(8 * LANES)));
#define INLINE static inline __attribute__((always_inline))
#ifdef __clang__
#define ROLLED _Pragma("nounroll")
#else
#define ROLLED _Pragma("GCC unroll 1")
#endif
#define SPLAT(x) ((x) - (V){0})
#define SELECT(mask, a, b) ((V)(((Mask)(mask) & (Mask)(a)) | (~(Mask)(mask) & (Mask)(b))))
#define ABS(a) ((V)((Mask)(a) & 0x7fffffffffffffffLL))
#if LANES <= 4 && defined __AVX__
#define IN_REGISTER(x) __asm__("" : "+x"(x))
#else
#define IN_REGISTER(x)
#endif
INLINE V root(V x) {
#if LANES == 8 && defined __AVX512F__
  __asm__("vsqrtpd %0, %0" : "+v"(x));
#elif LANES <= 4 && defined __AVX__
  __asm__("vsqrtpd %0, %0" : "+x"(x));
#elif LANES == 2 && defined __SSE2__
  __asm__("sqrtpd %0, %0" : "+x"(x));
#elif LANES == 2 && defined __aarch64__
  __asm__("fsqrt %0.2d, %0.2d" : "+w"(x));
#else
  for (int lane = 0; lane < LANES; lane++) x[lane] = __builtin_sqrt(x[lane]);
#endif
  return x;
}
INLINE int any(Mask mask) {
  long long found = 0;
  for (int lane = 0; lane < LANES; lane++) found |= mask[lane];
  return found != 0;
}`;
}
