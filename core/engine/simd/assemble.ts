/** From WebAssembly text to a module. */

/** This many modules are kept, with the optimised code that the runtime has made for them. */
const KEPT = 16;

const modules = new Map<string, WebAssembly.Module>();
let assembler: ReturnType<typeof load> | undefined;

async function load() {
  return await (await import("wabt")).default();
}

export async function assemble(text: string): Promise<WebAssembly.Module> {
  let module = modules.get(text);
  if (!module) {
    const parsed = (await (assembler ??= load())).parseWat("kernels.wat", text, { relaxed_simd: true, threads: true });
    module = new WebAssembly.Module(new Uint8Array(parsed.toBinary({}).buffer));
    parsed.destroy();
  }
  modules.delete(text);
  modules.set(text, module);
  if (modules.size > KEPT) modules.delete(modules.keys().next().value!);
  return module;
}
