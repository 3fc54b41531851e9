/** From WebAssembly text to a module. */
import { encode } from "./encode.ts";

/** This many modules are kept, with the optimised code that the runtime has made for them. */
const KEPT = 48;

const modules = new Map<string, WebAssembly.Module>();

export function assemble(text: string): WebAssembly.Module {
  const module = modules.get(text) ?? new WebAssembly.Module(encode(text));
  modules.delete(text);
  modules.set(text, module);
  if (modules.size > KEPT) modules.delete(modules.keys().next().value!);
  return module;
}
