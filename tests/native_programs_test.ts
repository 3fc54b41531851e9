// The native back end against the interpreter, on programs that are made by hand to reach each part of the printer.
import { assert, assertEquals, assertLess } from "@std/assert";
import { BandMatrix } from "../core/algebra/band_matrix.ts";
import { trace } from "../core/algebra/formula.ts";
import { kronecker, kroneckerChain } from "../core/algebra/operator.ts";
import type { Backend } from "../core/program/backend.ts";
import { nativeBackend } from "../core/backends/native/backend.ts";
import { printModule } from "../core/backends/native/module.ts";
import { reference } from "../core/backends/reference.ts";
import type { Scalar } from "../core/basics/expression.ts";
import { largest, noise, times } from "../core/basics/lists.ts";
import { PassBuilder } from "../core/program/builder.ts";
import { link } from "../core/program/link.ts";
import { blockBytes, type Buffer, type Program } from "../core/program/program.ts";
import { needsCompiler, slow } from "./native_support.ts";

const CELLS = 32;
const INPUTS = 2000;
const IN = '"); system("in"); /*';
const OUT = "*/ $(out) `out`\n#error";

/** A program with one pass, which stores all that `describe` returns. */
function programOf(describe: (builder: PassBuilder, take: (size: number) => Buffer) => Buffer[]): Program {
  const builder = new PassBuilder();
  const used = { [IN]: 0, [OUT]: 0 };
  function next(region: keyof typeof used, size: number): Buffer {
    used[region] += size;
    return { size, constant: false, place: { region, offset: used[region] - size } };
  }
  for (const result of describe(builder, (size) => next(IN, size))) builder.store(result, next(OUT, result.size));
  return link([{ name: OUT, instructions: builder.instructions }], [
    { name: IN, kind: "entries", size: INPUTS },
    { name: OUT, kind: "entries", size: used[OUT] },
  ]);
}

/** The outputs, cell by cell, for inputs between −1 and 1. */
async function outcome(backend: Backend, program: Program) {
  const { lanes } = backend;
  const [inputBytes, outputBytes] = program.regions.map((region) => blockBytes(region, 1) * CELLS);
  const workload = { programs: [program], addresses: [[0, inputBytes]], bytes: inputBytes + outputBytes, threads: 1 };
  const machine = await backend.load(workload);
  const numbers = new Float64Array(machine.buffer, machine.start, workload.bytes / 8);
  const places = (size: number) =>
    times(CELLS, (cell) => times(size, (i) => (cell - cell % lanes) * size + i * lanes + cell % lanes)).flat();
  const random = noise();
  for (const place of places(INPUTS)) numbers[place] = random();
  machine.run(0, 1, 0, CELLS / lanes);
  const values = places(program.regions[1].size).map((place) => numbers[inputBytes / 8 + place]);
  return { values, alarms: [machine.takeAlarm(), machine.takeAlarm()] };
}

const random = noise();
const dense = (rows: number, columns: number) => BandMatrix.fromRows(times(rows, () => times(columns, random)));
const mirrored = BandMatrix.fromRows(times(6, (i) => times(5, (j) => Math.cos((i - 2.5) * (j - 2) + 1))));
const banded = BandMatrix.assemble(12, 12, (add) => {
  for (let i = 0; i < 12; i++) {
    for (let j = Math.max(0, i - 2); j < Math.min(12, i + 3); j++) add(i, j, random() + (i === j ? 6 : 0));
  }
});

const products = programOf((builder, take) => {
  const tall = kronecker([dense(41, 29)]);
  const wide = kronecker([dense(29, 41)]);
  const fields = times(7, () => take(29));
  const plane = kronecker([mirrored, dense(3, 4)]);
  const alongFirst = (matrix: BandMatrix) => [{ matrix, inner: 1, outer: 4 }];
  const substitutions = banded.substitutions();
  return [
    ...fields.map((x) => builder.sum([[[...tall, ...wide], x], [[], take(29)]])),
    ...times(3, () => builder.sum([[wide, take(41)], [tall.map((x) => ({ ...x, matrix: dense(29, 2) })), take(2)]])),
    builder.apply(plane, take(20)),
    builder.sum([[alongFirst(mirrored), take(20)], [alongFirst(dense(6, 2)), take(8)], [[], take(24)]]),
    builder.apply(kronecker([BandMatrix.picking([4, 0, 4, 2], 5)]), take(5)),
    ...times(2, () => builder.apply(kronecker([banded, banded]), take(144))),
    ...times(2, () => builder.apply(kroneckerChain([substitutions, substitutions]), take(144))),
  ];
});

const formulas = (least: number) =>
  programOf((builder, take) => {
    const every = (a: Scalar, b: Scalar, c: Scalar) => [
      a.abs().sqrt().sub(b.mul(c)).neg(),
      a.max(b).div(c.add(3)).add(b.div(c.add(3))).div(7),
      a.ifPositive(b, c.min(0.25)),
    ];
    const atPoints = trace((take, guard) => {
      const [a, b, c] = take(3);
      guard(a.sub(least));
      return every(a, b, c);
    });
    const whole = (size: number) => {
      const formula = trace((take) => {
        const x = take(size);
        const sums = x.map((start, i) => x.slice(0, i).reduce((total, y, j) => total.sub(y.mul(x[i - j])), start));
        return [...sums, ...every(x[0], x[1], x[2])];
      });
      return builder.emit({ kind: "map", formula, whole: true }, [take(size)], [builder.fresh(size), builder.fresh(3)]);
    };
    const faces = { count: 3, inner: 2 };
    const results = times(3, () => builder.fresh(12));
    builder.emit({ kind: "map", formula: atPoints, faces }, [take(12), take(3), take(1)], results);

    // Lanes that finish early stay as they are, as in the scheme's own loop.
    const left = builder.copy(take(1), builder.fresh(1));
    const lower = trace((take) => take(1).map((x) => x.ifPositive(x.sub(0.1), x)));
    builder.emit({ kind: "while" }, [left], []);
    builder.emit({ kind: "map", formula: lower }, [left], [left]);
    builder.emit({ kind: "end" }, [], []);
    return [...results, ...whole(5), ...whole(80), left];
  });

async function assertAgrees(backend: Backend): Promise<void> {
  for (const [program, alarm] of [[products, false], [formulas(-1), false], [formulas(-0.99), true]] as const) {
    const expected = await outcome(reference, program);
    const { values, alarms } = await outcome(backend, program);
    assertLess(largest(values.map((x, i) => (x - expected.values[i]) / (1 + Math.abs(x)))), 1e-13);
    assertEquals([alarms, expected.alarms], [[alarm, false], [alarm, false]]);
  }
}

Deno.test("native kernels compute what the interpreter does", needsCompiler, async () => {
  await assertAgrees(await nativeBackend());
});

for (const compiler of ["gcc", "clang"]) {
  Deno.test(`they do so with ${compiler} at every number of lanes`, slow, async () => {
    for (const lanes of [2, 4, 8, 16]) {
      const backend = await nativeBackend([compiler, `-DUNDULA_LANES=${lanes}`]);
      assertEquals(backend.lanes, lanes);
      await assertAgrees(backend);
    }
  });
}

Deno.test("the C source holds no name and no number of the problem's", () => {
  const sourceOf = (program: Program) => printModule(program, { lanes: 4, registers: 16 }).source;
  const source = sourceOf(formulas(-1));
  assert(!/system|\$\(|`|#error/.test(source));
  assertEquals(sourceOf(formulas(-0.3)), sourceOf(formulas(-0.4)));
});

Deno.test("the storage starts at a multiple of 64 bytes, and is zero", needsCompiler, async () => {
  const backend = await nativeBackend();
  for (const bytes of [8, 1000, 5e6]) {
    const { buffer, start } = await backend.load({ programs: [], addresses: [], bytes, threads: 2 });
    const storage = new Uint8Array(buffer as ArrayBuffer, start, bytes);
    assertEquals(Deno.UnsafePointer.value(Deno.UnsafePointer.of(storage)) % 64n, 0n);
    assertEquals(largest(storage), 0);
  }
});
