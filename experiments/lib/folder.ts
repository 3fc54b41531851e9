/** The folder that `--out` names. */

/** Makes the folder and proves that it takes a file, so that a long run is not lost at its end. */
export async function prepareFolder(path: string): Promise<void> {
  try {
    await Deno.mkdir(path, { recursive: true });
    const probe = `${path}/.${crypto.randomUUID()}`;
    await Deno.writeTextFile(probe, "");
    await Deno.remove(probe);
  } catch (error) {
    const reason = error instanceof Deno.errors.NotCapable ? "run with --allow-write" : (error as Error).message;
    throw new Error(`Cannot write to the folder ${JSON.stringify(path)}: ${reason}`);
  }
}
