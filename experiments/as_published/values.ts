/** The points of the paper's plots. */
import text from "../data/paper_values.csv" with { type: "text" };

/** A row of `paper_values.csv`. */
export interface Published {
  readonly plot: number;
  readonly case: "transport-smooth" | "transport-jump" | "standing-wave" | "wave-jump";
  readonly dim: number;
  readonly basis: "polynomial" | "bspline";
  readonly flux: "central" | "penalty";
  readonly mass: string;
  readonly degree: number;
  readonly cells: number;
  readonly spans: number;
  readonly quantity: "energy_change" | "pressure_error";
  readonly published: number;
  /** The value from a separate implementation of the default scheme. */
  readonly independent?: number;
}

const [header, ...lines] = text.trim().split(/\r?\n/).map((line) => line.split(","));

export const PUBLISHED: readonly Published[] = lines.map((cells) =>
  Object.fromEntries(header.map((key, i) => [key, Number(cells[i]) || cells[i] || undefined])) as unknown as Published
);

/** Reference values up to this hold too much of their own round-off and time error to be compared with. */
export const SMALLEST_REFERENCE = 1e-11;
