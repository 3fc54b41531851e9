/** What the tests of the native engine share. */
import { missingPermissions } from "../core/backends/native/backend.ts";
import { compilerWords } from "../core/backends/native/compiler.ts";
import { allowed, thorough } from "./support.ts";

/** Whether a program can be started. */
export function installed(program: string): boolean {
  try {
    return new Deno.Command(program, { args: ["--version"] }).outputSync().success;
  } catch {
    return false;
  }
}

const permitted = allowed("read", "write", "run", "env") && !missingPermissions().length;

export { thorough };

/** Options for a test that needs the permissions and a compiler. */
export const needsCompiler = { ignore: !thorough && !(permitted && installed(compilerWords()[0])) };

/** Options for a test that needs gcc and clang, and takes long. */
export const slow = { ignore: !thorough };

/** The statement with which a script imports some names from a file of the project. */
export function importing(names: string, path = "mod.ts"): string {
  return `import { ${names} } from ${JSON.stringify(new URL(`../${path}`, import.meta.url))};`;
}

/** Runs a script in a process of its own, which can have other variables and permissions. */
export async function runScript(script: string, env: Record<string, string> = {}, flags = ["-A"]) {
  // XDG_CACHE_HOME moves Deno's own cache too, and with the project's settings Deno would fill that anew.
  const config = env.XDG_CACHE_HOME ? ["--no-config"] : ["--config", `${import.meta.dirname}/../deno.json`];
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "--no-check", ...config, ...flags, "-"],
    env: { NO_COLOR: "1", ...env },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  await new Blob([script]).stream().pipeTo(child.stdin);
  const { success, stdout, stderr } = await child.output();
  return { success, printed: new TextDecoder().decode(stdout).trim(), errors: new TextDecoder().decode(stderr) };
}
