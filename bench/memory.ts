/** Prints the peak resident bytes of this process and the unknowns: after a run on so many cells a side, or idle. */
let unknowns = 0;
if (Deno.args.length) {
  const [{ simulate }, { wave }] = await Promise.all([import("../mod.ts"), import("./cases.ts")]);
  ({ unknowns } = await simulate({ ...wave("triangle", Number(Deno.args[0]), 4), time: { end: 0.002 } }));
}
console.log(`${(await import("node:process")).resourceUsage().maxRSS * 1024} ${unknowns}`);
