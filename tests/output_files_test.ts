// @ts-nocheck: specs are built from plain values here.
// How outputs treat the disk: shared places, earlier runs, failures, devices and missing permissions.
import { assert, assertEquals, assertRejects, assertStringIncludes, assertThrows } from "@std/assert";
import { relative } from "node:path";
import { simulate } from "../mod.ts";
import { writeFile } from "../plugins/output/shared/files.ts";
import { namesIn } from "./output_support.ts";
import { allowed, inTempDirectory } from "./support.ts";

function test(name, action, ...permissions) {
  Deno.test(name, { ignore: !allowed("read", "write", ...permissions) }, () => inTempDirectory(action));
}

const ring = {
  mesh: { type: "box", shape: "line", cells: 2, periodic: true },
  basis: { type: "polynomial", degree: 2 },
  initial: ([x]) => ({ p: Math.sin(Math.PI * x) }),
  receivers: { here: [0.3] },
  engine: "reference",
  time: { end: 1 },
};
const small = { width: 100, height: 100 };
const FILE_OUTPUTS = [{ type: "csv" }, { type: "wav", rate: 8000 }, { type: "energy" }, { type: "gif", ...small }];

function run(...outputs) {
  return simulate({ ...ring, outputs });
}

/** An output that does something at t = ½. */
function midway(action) {
  return { every: 0.5, open: () => ({ write: ({ time }) => void (time === 0.5 && action()) }) };
}

function deno(directory, ...args) {
  const config = `${import.meta.dirname}/../deno.json`;
  const command = new Deno.Command(Deno.execPath(), {
    args: [args[0], "-c", config, ...args.slice(1)],
    cwd: directory,
  });
  const { success, stderr } = command.outputSync();
  assert(success, new TextDecoder().decode(stderr));
}

test("two spellings of one place are refused", async (directory) => {
  Deno.mkdirSync(`${directory}/real/inner`, { recursive: true });
  Deno.symlinkSync("real/inner", `${directory}/short`);
  Deno.symlinkSync("real/a.csv", `${directory}/dangling.csv`);
  const path = `${directory}/real/a.csv`;
  const spellings = [relative(".", path), `${directory}/new/../real/./a.csv`, `${directory}/short/../a.csv`];
  const pairs = [
    ...[...spellings, `${directory}/dangling.csv`, `${path}.partial`].map((other) => [{ type: "csv", path }, other]),
    [{ type: "png", directory: `${directory}/short` }, `${directory}/real/inner/picture_0007.png`],
    [{ type: "vtu", directory }, `${directory}/solution_12345.vtu`],
    [{ type: "vtu", directory: `${directory}/out` }, `${directory}/out`],
  ];
  for (const [first, path] of pairs) {
    await assertRejects(() => run(first, { type: "energy", path, every: 1 }), Error, "Two outputs write to");
  }
  await run({ type: "vtu", directory }, { type: "csv", path: `${directory}/solution_1.vtu` });
});

test("a shorter rerun removes the earlier frames, and nothing else", async (directory) => {
  const series = (every) => [{ type: "vtu", directory, every }, { type: "png", directory, every, ...small }];
  await run(...series(0.25));
  Deno.removeSync(`${directory}/picture_0002.png`);
  Deno.copyFileSync(`${directory}/picture_0001.png`, `${directory}/picture_2024.png`);
  const own = ["solution_0005.vtu", "solution_0003.vtu.bak", "solution_best.vtu", "other_0003.vtu"];
  for (const name of own) Deno.writeTextFileSync(`${directory}/${name}`, "mine");
  await run(...series(1));
  const frames = ["picture_0000.png", "picture_0001.png", "solution.pvd", "solution_0000.vtu", "solution_0001.vtu"];
  assertEquals(namesIn(directory), [...frames, ...own, "picture_2024.png"].sort());
});

test("frames without a stamp are known by their unbroken numbers", async (directory) => {
  for (const index of [0, 1, 2, 9]) Deno.writeTextFileSync(`${directory}/solution_000${index}.vtu`, "older");
  await run({ type: "vtu", directory });
  assertEquals(namesIn(directory), ["solution.pvd", "solution_0000.vtu", "solution_0009.vtu"]);
});

test("a file is whole while it is replaced and when that fails, and a link stays a link", (directory) => {
  const path = `${directory}/link`;
  Deno.writeTextFileSync(`${directory}/file`, "earlier");
  Deno.symlinkSync("file", path);
  function* failing() {
    yield "x".repeat(1000);
    assertEquals(Deno.readTextFileSync(path), "earlier");
    throw new Error("No space left");
  }
  assertThrows(() => writeFile(path, failing()), Error, `Cannot write "${path}": No space left`);
  assertEquals([namesIn(directory), Deno.readTextFileSync(path)], [["file", "link"], "earlier"]);
  writeFile(path, ["later"]);
  assertEquals([Deno.readLinkSync(path), Deno.readTextFileSync(path)], ["file", "later"]);
});

test("a removed folder is named", async (directory) => {
  const folder = `${directory}/gone`;
  const outputs = [
    ...FILE_OUTPUTS.map((output) => ({ ...output, path: `${folder}/a` })),
    { type: "vtu", directory: folder },
    { type: "png", directory: folder, ...small },
  ];
  const remover = midway(() => Deno.removeSync(folder, { recursive: true }));
  for (const output of outputs) {
    await assertRejects(() => run({ ...output, every: 0.4 }, remover), Error, `Cannot write "${folder}/`);
  }
});

test("/dev/null works, and pipes are refused before the run", async (directory) => {
  const pipe = `${directory}/pipe`;
  new Deno.Command("mkfifo", { args: [pipe] }).outputSync();
  const watcher = midway(() => assert(false, "The run began"));
  for (const output of FILE_OUTPUTS) {
    await run({ ...output, path: "/dev/null", every: 0.5 });
    for (const path of [pipe, "/dev/stdout"]) {
      await assertRejects(() => run({ ...output, path, every: 0.5 }, watcher), Error, `"${path}"`);
    }
  }
  assert(Deno.statSync("/dev/null").isCharDevice && Deno.statSync(pipe).isFifo);
}, "run");

test(
  "a bundled script that may only write gives the same files",
  async (directory) => {
    const outputs = (folder, every) => [
      ...FILE_OUTPUTS.map((output) => ({ ...output, path: `${folder}/a.${output.type}`, every })),
      { type: "vtu", directory: folder, every },
    ];
    await run(...outputs(`${directory}/bundled`, 0.25));
    await run(...outputs(`${directory}/plain`, 0.5));
    Deno.writeTextFileSync(
      `${directory}/script.js`,
      `import { simulate } from "${new URL("../mod.ts", import.meta.url)}";
    await simulate({ ...${JSON.stringify({ ...ring, outputs: outputs("bundled", 0.5) })}, initial: ${ring.initial} });`,
    );
    deno(directory, "bundle", "-o", "bundle.js", "script.js");
    deno(directory, "run", "--no-prompt", "--allow-write=bundled", "bundle.js");
    const contents = (folder) => namesIn(folder).map((name) => [name, Deno.readFileSync(`${folder}/${name}`)]);
    assertEquals(contents(`${directory}/bundled`), contents(`${directory}/plain`));
    assertStringIncludes(Deno.readTextFileSync(`${directory}/bundled/a.gif`), "GIF89a");
  },
  "run",
  "env",
);
