/** The equation of each region that has a medium. */
import { type Context, type Equation, parseOptions, registered, resolvePlugin } from "../../core/mod.ts";
import { isRecord, show } from "../../core/unstable.ts";

/** The equation in some regions. */
export interface Medium {
  readonly regions: string[];
  /** What the spec gave for it. */
  readonly given: unknown;
  readonly equation: Equation;
}

type Settings = Readonly<Record<string, unknown>>;

/** Functions are alike only if they are the same one. */
function isAlike(a: unknown, b: unknown): boolean {
  if (!(a && b && typeof a === "object" && typeof b === "object")) return a === b;
  return Object.keys({ ...a, ...b }).every((key) => isAlike((a as Settings)[key], (b as Settings)[key]));
}

/** The spec's equation as `{ type, ...options }` with some options replaced, and with every default filled in. */
function settingsOf(choice: unknown, replaced: Settings): Settings {
  const { type: named, ...own } = isRecord(choice) ? choice : { type: choice };
  const plugin = registered().find(({ slot, name }) => slot === "equation" && name === (named ?? name))!;
  const given = Object.fromEntries(Object.entries(replaced).filter(([, value]) => value !== undefined));
  const { type = plugin.name, ...options } = given;
  if (type !== plugin.name) throw new Error(`it must keep the equation "${plugin.name}"; got the type ${show(type)}`);
  return { type, ...parseOptions(`equation "${type}"`, plugin.options, { ...own, ...options }) };
}

/**
 * The distinct media. A region whose options come to those of the spec's equation, or of another region, needs no
 * interface with it.
 */
export async function mediaOf(
  given: Readonly<Record<string, Settings>>,
  choice: unknown,
  { dimension, samples, warn }: Context,
): Promise<Medium[]> {
  // An equation that was given as a value has no options, so each medium is then a whole equation too.
  const isValue = isRecord(choice) && choice.type === undefined;
  const known: { settings: unknown; medium?: Medium }[] = [{ settings: isValue ? choice : settingsOf(choice, {}) }];
  for (const [region, options] of Object.entries(given)) {
    const where = `In the medium of region "${region}"`;
    try {
      const settings = isValue ? options : settingsOf(choice, options);
      const same = known.find((other) => isAlike(other.settings, settings));
      same?.medium?.regions.push(region);
      if (same) continue;
      const context = { dimension, samples, warn: (message: string) => warn?.(`${where}: ${message}`) };
      const equation = await resolvePlugin("equation", settings, context);
      known.push({ settings, medium: { regions: [region], given: options, equation } });
    } catch (cause) {
      throw new Error(`${where}: ${cause instanceof Error ? cause.message : show(cause)}`, { cause });
    }
  }
  return known.flatMap(({ medium }) => medium ?? []);
}
