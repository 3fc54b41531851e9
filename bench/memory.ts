/**
 * Prints the resident bytes of the bare runtime, those with the library loaded, the peak of a run on so many cells a
 * side, and its unknowns.
 */
const bare = Deno.memoryUsage().rss;
// A literal path would be loaded before the first line runs.
const { simulate }: typeof import("../mod.ts") = await import(import.meta.resolve("../mod.ts"));
const loaded = Deno.memoryUsage().rss;
const { unknowns } = await simulate({
  mesh: { type: "box", shape: "triangle", cells: Number(Deno.args[0]) },
  basis: { type: "polynomial", degree: 4 },
  motion: "sinusoidal",
  boundaries: { default: "pressure-release" },
  initial: ([x, y]) => ({ p: Math.sin(Math.PI * x) * Math.sin(Math.PI * y) }),
  time: { end: 0.002 },
  threads: 1,
});
console.log(`${bare} ${loaded} ${process.resourceUsage().maxRSS * 1024} ${unknowns}`);
