/** Stands in for the part of `@std/cli` that this project uses, on machines that cannot reach JSR. */
import { parseArgs as tokenize } from "node:util";

interface ParseOptions {
  /** The flags. Each takes text, which is empty if no value follows. */
  string: readonly string[];
  /** The flags that give a list of all their values. Any other gives its last. */
  collect?: readonly string[];
  /** Called with each undeclared flag and each bare word. */
  unknown(argument: string): never;
}

/** The value of each flag, and in `_` whatever follows `--`. */
export function parseArgs(args: string[], { string, collect = [], unknown }: ParseOptions): Record<string, unknown> {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const lists = new Map(collect.map((name) => [name, [] as string[]]));
  const parsed: Record<string, unknown> = { _: args.slice(end + 1), ...Object.fromEntries(lists) };
  const { tokens } = tokenize({ args: args.slice(0, end), strict: false, tokens: true });
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    const next = tokens[i + 1];
    if (token.kind !== "option" || !string.includes(token.name)) return unknown(args[token.index]);
    const takesNext = token.value === undefined && next?.kind === "positional" && /^[^-]/.test(next.value);
    const value = takesNext ? next.value : token.value ?? "";
    if (takesNext) i++;
    if (lists.has(token.name)) lists.get(token.name)!.push(value);
    else parsed[token.name] = value;
  }
  return parsed;
}
