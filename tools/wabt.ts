/** Assembles any WebAssembly text, for tests and benchmarks. */
import load from "wabt";

export async function wabt(text: string): Promise<Uint8Array<ArrayBuffer>> {
  const parsed = (await load()).parseWat("module.wat", text, { relaxed_simd: true, threads: true });
  return new Uint8Array(parsed.toBinary({}).buffer);
}
