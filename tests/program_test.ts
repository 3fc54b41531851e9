// @ts-nocheck: programs are taken apart and spoilt here.
// Recording, linking, checking and running small kernels, with no mesh.
import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { BandMatrix } from "../core/algebra/band_matrix.ts";
import { kronecker } from "../core/algebra/operator.ts";
import { Workspace } from "../core/algebra/workspace.ts";
import { reference } from "../core/backends/reference.ts";
import { wasm } from "../core/backends/wasm/backend.ts";
import { GlobalTables, KernelClass } from "../core/engine/classes.ts";
import { Storage } from "../core/engine/storage.ts";
import { dumpProgram, validateProgram } from "../core/program/inspect.ts";
import { record } from "../core/program/recorder.ts";
import { Vector } from "../mod.ts";

const table = (name, role, arrays = 1, size = 2) => ({ name, role, arrays, size });
const IO = [table("x", "given"), table("k", "constant"), table("y", "derived")];
const SHEAR = kronecker([BandMatrix.fromRows([[1, 2], [0, 1]])]);
const kernel = (pass, tables = IO) => ({ tables, passes: { pass } });
const kinds = (program, name) => program.passes.find((pass) => pass.name === name).instructions.map(({ kind }) => kind);

/** Runs a kernel on five members with the given arrays, on each back end, and checks a table of each. */
async function assertComputes(described, given, name, expected, { stage, alarm = false } = {}) {
  for (const backend of [reference, wasm]) {
    const storage = new Storage(backend.lanes);
    const members = new KernelClass(described, 5, new GlobalTables(storage));
    validateProgram(members.program);
    const bytes = storage.layOut();
    const machine = await backend.load({
      programs: [members.program],
      addresses: [members.addresses(storage)],
      bytes,
      threads: 1,
    });
    storage.bind(machine.buffer, machine.start);
    members.tables.stage.data.set(stage ?? []);
    for (let slot = 0; slot < 5; slot++) {
      for (const [key, arrays] of Object.entries(given(slot))) members.tables[key].write(slot, arrays);
    }
    for (const pass of [0, 1]) machine.run(0, pass, 0, storage.blocksOf(5));
    assertEquals(machine.takeAlarm(), alarm, backend.name);
    for (let slot = 0; slot < 5; slot++) {
      assertEquals(members.tables[name].read(new Workspace(), slot).map((x) => [...x]), expected(slot), backend.name);
    }
  }
}

Deno.test("arithmetic is fused into one sweep, and what is unused is dropped", () => {
  const program = record(kernel((algebra) => {
    const x = algebra.read("x");
    algebra.apply(SHEAR, x);
    algebra.write("y", x.add(x.scale(x.entries[0])).scale(3));
  }));
  assertEquals(kinds(program, "pass"), ["map"]);
  assertEquals(program.regions.map(({ name }) => name), ["x", "y"]);
});

Deno.test("an operator is applied once to each array, and never to zeros", () => {
  const program = record(kernel((algebra) => {
    const x = algebra.read("x");
    algebra.write("y", algebra.apply(SHEAR, x).add(algebra.apply(SHEAR, x)).add(algebra.apply(SHEAR, x.scale(0))));
  }));
  assertEquals(kinds(program, "pass"), ["product", "map"]);
});

Deno.test("constant work moves to the pass that runs once", async () => {
  const described = kernel((algebra) =>
    algebra.write("y", algebra.read("x").scale(algebra.apply(SHEAR, algebra.read("k")).entries[0].sqrt()))
  );
  const program = record(described);
  assertEquals([kinds(program, "prepare"), kinds(program, "pass")], [["product", "map"], ["map"]]);
  await assertComputes(described, (n) => ({ x: [[n, 1]], k: [[1, 4]] }), "y", (n) => [[3 * n, 2]]);
});

Deno.test("temporary buffers share the scratch memory once they are done with", () => {
  const chain = (algebra) => [1, 2, 3, 4, 5, 6].reduce((x) => algebra.apply(SHEAR, x), algebra.read("x"));
  assertEquals(record(kernel((algebra) => algebra.write("y", chain(algebra)))).scratch, 4);
});

Deno.test("a stage reads the old state throughout", () => {
  // A rotation: each array's rate is the other's value.
  const described = kernel((algebra) => {
    const [u, v] = algebra.read("y").entries;
    algebra.advance("y", new Vector([v, u.neg()]));
  }, [table("y", "evolved", 2, 1)]);
  return assertComputes(described, (n) => ({ y: [[n], [1]] }), "y", (n) => [[n + 1], [1 - n]], { stage: [0, 2, 0.5] });
});

Deno.test("so it does when the state is read through a range", () => {
  const described = kernel((algebra) => {
    const [u] = algebra.read("y", { first: 0, size: 1 }).entries;
    algebra.advance("y", new Vector([1, u]));
  }, [table("y", "evolved", 2, 1)]);
  return assertComputes(described, (n) => ({ y: [[n], [1]] }), "y", (n) => [[n + 1], [1 + n]], { stage: [0, 2, 0.5] });
});

Deno.test("numbers per cell and per face meet arrays at points", async () => {
  const tables = [
    table("cell", "given", 1, 1),
    table("face", "given", 1, 2),
    table("x", "given", 1, 8),
    table("y", "derived", 1, 8),
  ];
  const given = (n) => ({ cell: [[n]], face: [[10, 20 + n]], x: [[0, 1, 2, 3, 4, 5, 6, 7]] });
  for (const inner of [1, 2, 4]) {
    const described = kernel((algebra) => {
      const perFace = algebra.perFace(algebra.read("face"), { count: 2, inner });
      algebra.write("y", algebra.read("x").scale(algebra.read("cell").entries[0]).add(perFace));
    }, tables);
    const expected = (n) => [given(n).x[0].map((i) => i * n + given(n).face[0][Math.floor(i / inner) % 2])];
    await assertComputes(described, given, "y", expected);
  }
});

Deno.test("a loop goes on until every member is done", () => {
  const described = kernel((algebra) => {
    const [, power] = algebra.iterate([algebra.read("x"), algebra.read("k")], ([{ entries: [left] }, value]) => [
      new Vector([left.sub(1)]),
      value.scale(left.ifPositive(2, 1)),
    ]);
    algebra.write("y", power);
  }, [table("x", "given", 1, 1), table("k", "constant"), table("y", "derived")]);
  return assertComputes(described, (n) => ({ x: [[n]], k: [[1, 3]] }), "y", (n) => [[2 ** n, 3 * 2 ** n]]);
});

Deno.test("a guard raises the alarm if it fails in any member", async () => {
  const described = kernel((algebra) => {
    algebra.requirePositive(algebra.read("x").entries[0]);
    algebra.write("y", algebra.read("x"));
  });
  for (const lowest of [1, 0]) {
    const values = (n) => [[5, n === 3 ? lowest : 1]];
    await assertComputes(described, (n) => ({ x: values(n) }), "y", values, { alarm: lowest === 0 });
  }
});

Deno.test("a mistake in a description is named", () => {
  const long = [...IO, table("long", "given", 1, 3)];
  const mistakes = {
    'no table "z"': kernel((algebra) => algebra.read("z")),
    "must be a derived table": kernel((algebra) => algebra.write("x", algebra.read("k"))),
    "mixes arrays of 2 and of 3": kernel((a) => a.write("y", a.read("x").add(a.read("long"))), long),
    "3 entries is used where 2": kernel((algebra) => algebra.apply(SHEAR, algebra.read("long")), long),
    'Two tables are called "x"': kernel(() => {}, [...IO, table("x", "given")]),
  };
  for (const [message, described] of Object.entries(mistakes)) assertThrows(() => record(described), Error, message);
});

Deno.test("a program is shown with its buffers' names, and a spoilt one is rejected", () => {
  const program = record(kernel((a) => a.write("y", a.apply(SHEAR, a.apply(SHEAR, a.read("x"))))));
  assertStringIncludes(dumpProgram(program), "scratch[0:2] ← product 2×2, 1 lines (x[0:2])");
  const [first, second] = program.passes[1].instructions;
  const withInput = (change) => [{ ...first, inputs: [{ ...first.inputs[0], ...change }] }, second];
  const spoilt = {
    "not yet written": [second, first],
    "outside its region": withInput({ place: { region: "x", offset: 1 } }),
    "region is unknown": withInput({ place: { region: "z", offset: 0 } }),
    "sizes do not fit": withInput({ size: 1 }),
    "not closed": [first, { kind: "while", inputs: first.outputs, outputs: [] }],
  };
  for (const [message, instructions] of Object.entries(spoilt)) {
    const error = assertThrows(
      () => validateProgram({ ...program, passes: [{ name: "pass", instructions }] }),
      Error,
      message,
    );
    assert(error.message.startsWith('In pass "pass"'));
  }
});
