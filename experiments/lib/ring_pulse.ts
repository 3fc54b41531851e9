/** What `p = exp(−r²/b²)` at rest becomes in the free plane. */

/** The spacing of the table, as a share of `b`. Cubic interpolation in it is good to 2e-8 of the initial peak. */
const SPACING = 1 / 64;

/** Dawson's integral by Rybicki's sum, `Σ exp(−(x − nh)²) / (n √π)` over odd `n`, which is good to 1e-11. */
function dawson(x: number): number {
  const h = 0.3;
  const nearest = 2 * Math.round(x / (2 * h)) + 1;
  let total = 0;
  for (let n = nearest - 20; n <= nearest + 20; n += 2) total += Math.exp(-((x - n * h) ** 2)) / n;
  return total / Math.sqrt(Math.PI);
}

/** The pulse is the mean over all directions of a plane wave with the profile `1 − 2s D(s)`. Lengths are in `b`. */
function meanOfPlaneWaves(r: number, t: number): number {
  const count = 16 + Math.ceil(5 * Math.abs(r));
  let total = 0;
  for (let k = 0; k < count; k++) {
    const s = r * Math.cos(Math.PI * (k + 0.5) / count) - t;
    total += 1 - 2 * s * dawson(s);
  }
  return total / count;
}

/** The pressure at time `t`, as a function of the distance from the centre. */
export function ringPulse(b: number, t: number): (r: number) => number {
  const reach = t / b + 6;
  const table = Array.from({ length: reach / SPACING + 5 }, (_, i) => meanOfPlaneWaves((i - 1) * SPACING, t / b));
  return (r) => {
    if (r / b > reach) return 0;
    const place = r / b / SPACING;
    const first = Math.floor(place);
    let value = 0;
    for (let k = 0; k < 4; k++) {
      let weight = 1;
      for (let other = 0; other < 4; other++) if (other !== k) weight *= (place - first + 1 - other) / (k - other);
      value += weight * table[first + k];
    }
    return value;
  };
}
