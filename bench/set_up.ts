/**
 * Takes one automatic step on 202 752 cubic tetrahedra from a Gmsh file, with the main module at a given path. It
 * prints the seconds outside that step, the engine's bytes, the peak resident bytes and the unknowns.
 */
const CELLS = [32, 32, 33];

/** Each cube is cut into the six paths along its edges from one corner to the opposite one. */
const PATHS = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

function writeMesh(path: string): void {
  const [nx, ny, nz] = CELLS;
  const strides = [1, nx + 1, (nx + 1) * (ny + 1)];
  const append = (lines: string[]) => Deno.writeTextFileSync(path, lines.join("\n") + "\n", { append: true });
  const layer = (x: number, y: number) => Array.from({ length: x * y }, (_, n) => [n % x, Math.floor(n / x)]);
  append(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", `${strides[2] * (nz + 1)}`]);
  for (let k = 0; k <= nz; k++) {
    append(layer(nx + 1, ny + 1).map(([i, j], n) => `${1 + n + k * strides[2]} ${i / nx} ${j / ny} ${k / nz}`));
  }
  append(["$EndNodes", "$Elements", `${6 * nx * ny * nz}`]);
  let tag = 0;
  for (let k = 0; k < nz; k++) {
    append(
      layer(nx, ny).flatMap(([i, j]) =>
        PATHS.map((axes) => {
          const corners = [1 + i + j * strides[1] + k * strides[2]];
          for (const axis of axes) corners.push(corners.at(-1)! + strides[axis]);
          return `${++tag} 4 2 0 1 ${corners.join(" ")}`;
        })
      ),
    );
  }
  append(["$EndElements"]);
}

const { simulate }: typeof import("../mod.ts") = await import(Deno.args[0]);
const path = Deno.makeTempFileSync({ suffix: ".msh" });
writeMesh(path);
const start = performance.now();
const { unknowns, seconds, bytes } = await simulate({
  mesh: { type: "gmsh", path },
  basis: { type: "polynomial", degree: 3 },
  boundaries: { default: "rigid" },
  initial: ([x, y, z]) => ({ p: Math.exp(-20 * (x * x + y * y + z * z)) }),
  time: { end: 1e-6 },
  engine: "simd",
  threads: 1,
});
const outside = (performance.now() - start) / 1000 - seconds;
Deno.removeSync(path);
console.log(`${outside} ${bytes} ${process.resourceUsage().maxRSS * 1024} ${unknowns}`);
