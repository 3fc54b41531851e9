import { assertAlmostEquals, assertEquals } from "@std/assert";
import mixed from "../meshes/disk_mixed2.msh" with { type: "bytes" };
import { type Fields, type Point, referenceCells, type Shape, simulate, type Spec } from "../mod.ts";
import { allowed, inTempDirectory, thorough } from "./support.ts";

/** What tools/check_vtu.py prints of one file. */
interface Read {
  listedTime: number;
  time: number;
  version: string;
  ownVersion: string;
  meshio: { points: number; arrays: string[]; numbers: number[] } | null;
  points: number;
  cells: number;
  types: string[];
  samples: { position: number[]; fields: Fields; vector: number[] }[];
}

function python(...args: string[]): Deno.CommandOutput {
  return new Deno.Command("/usr/bin/python3", { args }).outputSync();
}

function hasVtk(): boolean {
  try {
    return allowed("read", "write", "run") && python("-c", "import vtkmodules, meshio").success;
  } catch {
    return false;
  }
}

function readWithVtk(paths: string[]): Read[][] {
  const { stdout, stderr } = python(`${import.meta.dirname}/../tools/check_vtu.py`, ...paths);
  assertEquals(new TextDecoder().decode(stderr), "");
  return JSON.parse(new TextDecoder().decode(stdout));
}

/** Curved cells and data with no symmetry, so that a node out of order shows. */
const bent = {
  motion: {
    type: "custom",
    position: (X: Point, t: number) =>
      X.map((x, a) => x + (0.05 + t) * Math.sin(1.3 * X[(a + 1) % X.length] + a + 0.4)),
  },
  initial: ([x, y = 0, z = 0]) => ({ p: Math.sin(2 * x + 3 * y * y - z), u: Math.cos(x * y + 2 * z + x) }),
  boundaries: { default: "absorbing" },
  engine: "reference",
  time: { end: 1e-4 },
} satisfies Partial<Spec>;

function onBox(shape: Shape, basis: Spec["basis"]): Spec {
  return { ...bent, mesh: { type: "box", shape, cells: 1 }, basis };
}

const ignore = !hasVtk();
const DEGREES: Record<Shape, number> = thorough
  ? { line: 10, triangle: 10, quadrilateral: 10, tetrahedron: 7, hexahedron: 5 }
  : { line: 5, triangle: 5, quadrilateral: 5, tetrahedron: 4, hexahedron: 3 };

for (const [shape, highest] of Object.entries(DEGREES) as [Shape, number][]) {
  Deno.test(
    `VTK interpolates the solution in a ${shape} of each degree`,
    { ignore },
    () =>
      inTempDirectory(async (directory) => {
        const { dimension, factors } = referenceCells[shape];
        const specs = Array.from({ length: highest }, (_, k) => onBox(shape, { type: "polynomial", degree: k + 1 }));
        if (factors[0] === "line") specs.push(onBox(shape, { type: "bspline", degree: 2, spans: 3 }));
        if (shape === "triangle") specs.push({ ...specs[3], mesh: { type: "gmsh", bytes: mixed } });
        // The last case of hexahedra asks for the older order of nodes.
        const older = shape === "hexahedron" ? specs.push(specs[2]) - 1 : -1;
        const results = [];
        for (const [k, spec] of specs.entries()) {
          const version = k === older ? "1.0" : undefined;
          results.push(await simulate({ ...spec, outputs: [{ type: "vtu", directory, name: `${k}`, version }] }));
        }
        for (const [k, [read]] of readWithVtk(specs.map((_, k) => `${directory}/${k}.pvd`)).entries()) {
          const { snapshot, sample } = results[k];
          assertEquals(
            read.cells,
            snapshot.groups.reduce((sum, { count, spans }) => sum + count * spans ** dimension, 0),
          );
          assertEquals(read.types.filter((type) => type.startsWith("vtkLagrange")).length, snapshot.groups.length);
          assertEquals(read.version, k === older ? "1.0" : read.ownVersion);
          if (read.version === "1.0") {
            const arrays = [...snapshot.fields, "velocity"].sort();
            const numbers = snapshot.groups.flatMap(({ count, spans, tags }) =>
              Array.from({ length: count }, (_, cell) => Array(spans ** dimension).fill(tags?.[cell] ?? cell)).flat()
            );
            assertEquals(read.meshio, { points: read.points, arrays, numbers });
          }
          for (const { position, fields, vector } of read.samples) {
            assertEquals(vector, [fields.u, fields.v ?? 0, fields.w ?? 0]);
            for (const [name, value] of Object.entries(sample(position.slice(0, dimension)))) {
              assertAlmostEquals(fields[name], value, 1e-9, `${name} in case ${k}`);
            }
          }
        }
      }),
  );
}

Deno.test(
  "a series has each multiple and the end, under any name",
  { ignore },
  () =>
    inTempDirectory(async (directory) => {
      const name = `a <b> & "ü"`;
      await simulate({
        ...onBox("line", { type: "polynomial", degree: 2 }),
        time: { end: 0.1 },
        outputs: [{ type: "vtu", directory: `${directory}/new/folder`, name, every: 0.04 }],
      });
      const [series] = readWithVtk([`${directory}/new/folder/${name}.pvd`]);
      assertEquals(series.map(({ time, listedTime }) => [time, listedTime]), [0, 0.04, 0.08, 0.1].map((t) => [t, t]));
    }),
);

Deno.test(
  "cells have the numbers that their Gmsh file gives them",
  { ignore },
  () =>
    inTempDirectory(async (directory) => {
      const text = [
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat",
        "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes",
        "$Elements\n2\n41 2 2 1 1 1 2 3\n97 2 2 1 1 1 3 4\n$EndElements\n",
      ].join("\n");
      await simulate({
        ...bent,
        mesh: { type: "gmsh", bytes: new TextEncoder().encode(text) },
        basis: { type: "polynomial", degree: 1 },
        outputs: [{ type: "vtu", directory }],
      });
      assertEquals(readWithVtk([`${directory}/solution.pvd`])[0][0].meshio?.numbers, [41, 97]);
    }),
);
