/** Arithmetic on the `[re, im]` pairs that spectra are made of. */
import type { Complex } from "../../mod.ts";

export function add([a, b]: Complex, [c, d]: Complex): Complex {
  return [a + c, b + d];
}

export function subtract([a, b]: Complex, [c, d]: Complex): Complex {
  return [a - c, b - d];
}

export function multiply([a, b]: Complex, [c, d]: Complex): Complex {
  return [a * c - b * d, a * d + b * c];
}

export function divide(top: Complex, [c, d]: Complex): Complex {
  const power = c * c + d * d;
  return multiply(top, [c / power, -d / power]);
}

export function exp([re, im]: Complex): Complex {
  return [Math.exp(re) * Math.cos(im), Math.exp(re) * Math.sin(im)];
}

export function absolute([re, im]: Complex): number {
  return Math.hypot(re, im);
}
