/** The equation `y' = f(y, t)` that a stepper advances. The order of the entries is the engine's own. */
export interface System {
  /** `y`, which a stepper may read and write. */
  readonly state: Float64Array;
  /** A second register, which `stage` writes. */
  readonly residual: Float64Array;
  /**
   * One low-storage stage: `residual = a·residual + dt·f(state, t)`, then `state += b·residual`. So
   * `stage(t, 0, 1, 0)` leaves `f` in `residual` and the state as it was.
   */
  stage(t: number, a: number, dt: number, b: number): void;
  /** The energy of `state`. */
  energy(): number;
  /** The derivative of the energy at `state` in the direction of `residual`. */
  energyRate(): number;
}

/** A one-step method. */
export interface Stepper {
  /** It is stable for every `λ·dt` in the left half-plane up to this size. The automatic step follows from it. */
  readonly stabilityRadius: number;
  /**
   * The size of the factor by which one step multiplies the solution of `y' = λy`, where `λ·dt = re + i·im`. With it,
   * the automatic step also uses the part of the region of stability that lies beyond `stabilityRadius`.
   */
  amplification?(re: number, im: number): number;
  /**
   * Prepares for a system. The result advances it from `t` by `dt`, and keeps nothing between calls. If it advances by
   * a slightly different time, it returns that time's ratio to `dt`.
   */
  bind(system: System): (t: number, dt: number) => number | void;
}
