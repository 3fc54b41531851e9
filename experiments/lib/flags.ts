/** Flags that are read as text and parsed strictly. */
import { parseArgs } from "@std/cli";

/** One flag of a command line. */
export interface Flag<T> {
  /** What `--help` shows for its value. A switch has none. */
  readonly value?: string;
  readonly help: string;
  /** The values that it takes, in words. */
  readonly allowed: string;
  /** Whether it may be given more than once. It then gives a list. */
  readonly repeats?: boolean;
  /** The value that a text stands for, or `undefined` if it is not allowed. */
  parse(text: string): T | undefined;
}

/** Flags by name. The key `massInverse` is the flag `--mass-inverse`. */
export type Flags = Record<string, Flag<unknown>>;

/** The values of the flags that were given. */
export type Values<F> = {
  [K in keyof F]?: F[K] extends Flag<infer T> ? (F[K] extends { repeats: true } ? T[] : T) : never;
};

/** A plugin's name, with any of its options. */
export type PluginChoice = { type: string; [option: string]: unknown };

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function decimal(text: string): number | undefined {
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function count(text: string): number | undefined {
  return /^\d{1,15}$/.test(text) && Number(text) > 0 ? Number(text) : undefined;
}

function optionValue(text: string): unknown {
  try {
    return decimal(text) ?? JSON.parse(text);
  } catch {
    return text;
  }
}

function pluginChoice(text: string): PluginChoice | undefined {
  const [, type, options] = text.match(/^([^:=,]+)(?::(.+))?$/s) ?? [];
  // Only a comma that starts the next option separates, so that a value can be a list.
  const pairs = options?.split(/,(?=\w+=)/).map((pair) => pair.match(/^(\w+)=(.+)$/s)) ?? [];
  if (!type || pairs.includes(null)) return undefined;
  const entries = [["type", type], ...pairs.map((pair) => [pair![1], optionValue(pair![2])])];
  const choice = Object.fromEntries(entries);
  return Object.keys(choice).length === entries.length ? choice : undefined;
}

/** The kinds of flag. */
export const flag = {
  switch: (help: string): Flag<true> => ({ help, allowed: "no value", parse: (text) => text === "" || undefined }),
  text: (value: string, help: string): Flag<string> => ({
    value,
    help,
    allowed: `a ${value.toLowerCase()}`,
    parse: (text) => text || undefined,
  }),
  number: (help: string): Flag<number> => ({ value: "X", help, allowed: "a finite number", parse: decimal }),
  positive: (help: string): Flag<number> => ({
    value: "X",
    help,
    allowed: "a number above 0",
    parse: (text) => (decimal(text) ?? 0) > 0 ? Number(text) : undefined,
  }),
  count: (help: string): Flag<number> => ({ value: "N", help, allowed: "a whole number, at least 1", parse: count }),
  counts: (help: string): Flag<number[]> => ({
    value: "N[,N…]",
    help,
    allowed: "a whole number, at least 1, or several with commas between",
    parse: (text) => text.split(",").every(count) ? text.split(",").map(Number) : undefined,
  }),
  point: (help: string): Flag<number[]> => ({
    value: "X,Y,Z",
    help,
    allowed: "coordinates with commas between",
    parse: (text) => text.split(",").every((x) => decimal(x) !== undefined) ? text.split(",").map(Number) : undefined,
  }),
  choice: <const T extends string | number>(help: string, choices: readonly T[]): Flag<T> => ({
    value: choices.join("|").length < 20 ? choices.join("|") : "NAME",
    help,
    allowed: `one of ${choices.join(", ")}`,
    parse: (text) => choices.find((choice) => String(choice) === text),
  }),
  plugin: (help: string): Flag<PluginChoice> => ({
    value: "PLUGIN",
    help,
    allowed: "NAME or NAME:OPTION=VALUE,OPTION=VALUE (see --list)",
    parse: pluginChoice,
  }),
};

/** `--out DIR`. The command line checks the folder before the run, and `save` writes into it. */
export const out: Flag<string> = flag.text("FOLDER", "write the files into this folder (needs --allow-write)");

/** `--full` */
export const full: Flag<true> = flag.switch("go on to the finest mesh, which takes longer");

/** `--dimension`, for an experiment that is posed in these dimensions. A `--shape` implies it. */
export function dimension<const D extends number>(...choices: D[]): Flag<D> {
  return flag.choice("the number of space dimensions", choices);
}

/** A key as it is written on the command line. */
export function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function parseFlag(name: string, { parse, allowed, repeats }: Flag<unknown>, texts: string[]): unknown {
  if (texts.length > 1 && !repeats) throw new Error(`${name} is given ${texts.length} times; give it once`);
  const values = texts.map((text) => {
    const value = parse(text);
    if (value === undefined) throw new Error(`${name} takes ${allowed}; got ${text ? JSON.stringify(text) : "none"}`);
    return value;
  });
  return repeats ? values : values[0];
}

/** The values of the flags in `args`. Anything else there is an error. */
export function parseFlags<F extends Flags>(flags: F, args: readonly string[]): Values<F> {
  const names = Object.keys(flags).map((key) => flagName(key).slice(2));
  const unknown = (argument: string): never => {
    const valid = names.map((name) => `--${name}`).join(", ");
    throw new Error(`This experiment does not take ${JSON.stringify(argument)}. Valid flags: ${valid}`);
  };
  // `parseArgs` would read the number in `--tau -1` as a flag.
  const joined = args.map((argument) => argument === "-h" ? "--help" : argument).reduce<string[]>(
    (before, argument) => {
      const isValue = /^-[\d.]/.test(argument) && /^--[^=]+$/.test(before.at(-1) ?? "");
      return isValue ? [...before.slice(0, -1), `${before.at(-1)}=${argument}`] : [...before, argument];
    },
    [],
  );
  const texts = parseArgs(joined, { string: names, collect: names, unknown }) as Record<string, string[]>;
  texts._.forEach(unknown);
  return Object.fromEntries(
    Object.entries(flags).flatMap(([key, declared], i) =>
      texts[names[i]].length ? [[key, parseFlag(flagName(key), declared, texts[names[i]])]] : []
    ),
  ) as Values<F>;
}
