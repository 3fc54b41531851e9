/**
 * Where do the eigenvalues of the discrete operator lie, for each flux and mass inverse? On a curved mesh at rest the
 * central flux keeps them on the imaginary axis, and the others move them to the left. On a moving mesh the operator of
 * one instant has some to the right: the mesh carries its nodes through the field, and no energy is gained by that.
 *
 *     deno run experiments/spectrum.ts
 *     deno run --allow-write experiments/spectrum.ts --degree 3 --out out/spectrum
 */
import { EigenvalueDecomposition } from "ml-matrix";
import { type Point, semidiscretize, type Spec } from "../mod.ts";
import { chart, defineExperiment, main, out, progress, type Row, type Series } from "./lib/mod.ts";

const FLUXES = ["central", "penalty", "upwind"] as const;
const MASS_INVERSES = ["weight-adjusted", "exact"] as const;

/** At this time the mesh is well bent, and still moving. */
const TIME = 0.3;

/** The interior swings to and fro, and the walls stay in place. */
function position(X: Point, t: number): Point {
  const bulge = X.reduce((product, x) => product * (1 - x * x), 1);
  return X.map((x, axis) => x + 0.25 / (1 + axis) * bulge * Math.sin(Math.PI * t));
}

const MOTIONS: Record<string, Spec["motion"]> = {
  "at rest": { type: "custom", position: (X) => position(X, TIME) },
  moving: { type: "custom", position },
};

const box: Spec = {
  mesh: { type: "box", shape: "triangle", cells: 2 },
  basis: { type: "polynomial", degree: 2 },
  boundaries: { default: "rigid" },
  time: { end: TIME },
};

async function eigenvalues(spec: Spec): Promise<{ x: number[]; y: number[] }> {
  const { matrix } = await semidiscretize(spec, { onWarning: progress().onWarning });
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix(TIME));
  return { x: realEigenvalues, y: imaginaryEigenvalues };
}

export const experiment = defineExperiment({
  title: "The eigenvalues of dq/dt in a rigid box",
  flags: { out },
  without: [
    "equation",
    "motion",
    "flux",
    "tau",
    "massInverse",
    "stepper",
    "output",
    "end",
    "step",
    "cfl",
    "threads",
    "mpi",
  ],
  async run({ configure, save }) {
    const spectra: Row[] = [];
    let growthAtRest = 0;
    for (const [mesh, motion] of Object.entries(MOTIONS)) {
      for (const flux of FLUXES) {
        const series: Series[] = [];
        for (const massInverse of MASS_INVERSES) {
          const { x, y } = await eigenvalues({ ...configure(box), motion, flux, massInverse });
          const radius = Math.max(...x.map((re, k) => Math.hypot(re, y[k])));
          const rightmost = Math.max(...x);
          if (mesh === "at rest") growthAtRest = Math.max(growthAtRest, rightmost / radius);
          spectra.push({ mesh, flux, massInverse, "largest |λ|": radius, "largest Re λ": rightmost });
          series.push({ name: massInverse, x, y, style: "rings" });
        }
        // Without a least width, the round-off in the central flux's real parts would fill the picture.
        const reals = series.flatMap(({ x }) => Array.from(x));
        const range = [Math.floor(Math.min(...reals) - 0.5), Math.ceil(Math.max(...reals) + 0.5)] as const;
        const axes = { x: { title: "Re λ", range }, y: { title: "Im λ" } };
        const title = `The ${flux} flux on a curved mesh, ${mesh}`;
        const subtitle = "Where the two mass inverses agree, one ring hides the other";
        await save(`spectrum-${flux}-${mesh.replace(" ", "-")}.svg`, () => chart({ title, subtitle, ...axes, series }));
      }
    }
    return { "at rest, largest Re λ / largest |λ|": growthAtRest, theory: "0, up to round-off", spectra };
  },
});

if (import.meta.main) await main(experiment);
