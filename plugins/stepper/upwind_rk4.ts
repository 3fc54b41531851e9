import type { Plugin } from "../../core/mod.ts";
import { lowStorageStepper, type Stage } from "./low_storage.ts";

/** From Niegemann, Diehl and Busch (2012), Journal of Computational Physics 231, 364–372. */
const STAGES: readonly Stage[] = [
  [0, 0.0367762454319673, 0],
  [-0.718801210867241, 0.3136296607553959, 0.0367762454319673],
  [-0.778533117342157, 0.1531848691869027, 0.1249685262725025],
  [-0.0053282796654044, 0.0030097086818182, 0.2446177702277698],
  [-0.8552979934029281, 0.332629379064611, 0.247614953107042],
  [-3.9564138245774565, 0.2440251405350864, 0.2969311120382472],
  [-1.5780575380587385, 0.3718879239592277, 0.3978149645802642],
  [-2.0837094552574054, 0.6204126221582444, 0.5270854589440328],
  [-0.748333418276161, 0.1524043173028741, 0.6981269994175695],
  [-0.703286110656336, 0.0760894927419266, 0.8190890835352128],
  [0.0013917096117681, 0.0077604214040978, 0.8527059887098624],
  [-0.093207536963746, 0.0024647284755382, 0.8604711817462826],
  [-0.9514200470875948, 0.0780348340049386, 0.8627060376969976],
  [-7.115157169392255, 5.505977727026963, 0.8734213127600976],
];

/** The half-disc that fits in its region of stability, which reaches three times as far along the real axis. */
const STABILITY_RADIUS = 6.0;

/** Its region of stability is nearly a circle left of the origin, as the spectrum of an upwind scheme is. */
export const upwindRk4: Plugin<"stepper", object> = {
  name: "upwind-rk4",
  description: "A Runge–Kutta method of 14 stages and fourth order, which is faster with a flux that damps",
  options: {},
  create: () => lowStorageStepper(STAGES, STABILITY_RADIUS),
};
