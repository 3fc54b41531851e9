/** What tests that touch the system share. */

/** Whether the tests run with these permissions. Bare `deno test` has none. */
export function allowed(...names: ("read" | "write" | "run" | "env")[]): boolean {
  return names.every((name) => Deno.permissions.querySync({ name }).state === "granted");
}

/** Runs an action in a new folder, which is then removed. */
export async function inTempDirectory<T>(action: (directory: string) => T | Promise<T>): Promise<T> {
  const directory = await Deno.makeTempDir();
  try {
    return await action(directory);
  } finally {
    await Deno.remove(directory, { recursive: true });
  }
}

/** `.ci/run` sets this. The slow tests then run too, and nothing is skipped: what is missing makes a test fail. */
export const thorough: boolean = allowed("env") && !!Deno.env.get("UNDULA_THOROUGH");
