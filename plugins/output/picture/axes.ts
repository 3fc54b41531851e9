/** The frame of a plot: its place on the canvas, ticks, labels and colour bar. */
import { type Box, type Canvas, type Color, eachPixel, INK } from "./canvas.ts";
import { type Pair, textWidth } from "./font.ts";

/** One axis of a plot. */
export interface Axis {
  readonly label: string;
  readonly range: Pair;
}

/** What an upright axis needs beside its ticks' texts, for the ticks themselves and the label, in units of the text. */
const LABEL_ROOM = 2.4;

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** A number as print shows it, with `digits` significant digits at most. */
export function typeset(value: number, digits = 12): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const [mantissa, power] = (size === 0 || size >= 1e-4 && size < 1e6 ? `${rounded}` : rounded.toExponential())
    .split(/e\+?/);
  const raised = power?.replace("-", "⁻").replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return mantissa.replace("-", "−") + (raised ? `×10${raised}` : "");
}

/** Round numbers in a range, `most` intervals apart at most. */
export function ticks([low, high]: Pair, most: number): number[] {
  const least = (high - low) / Math.max(2, most);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9))!;
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
}

/** An axis's ticks with their texts. A power of ten that they would all need goes into the label. */
function annotate({ label, range }: Axis, most: number): { label: string; marks: [number, string][] } {
  const values = ticks(range, Math.min(8, most));
  const largest = Math.max(0, ...values.map(Math.abs));
  const unit = 10 ** Math.floor(Math.log10(largest || 1) + 1e-9);
  const factored = typeset(unit).startsWith("1×");
  return {
    label: factored ? `${label}  (${typeset(unit).slice(1)})` : label,
    marks: values.map((value) => [value, typeset(factored ? value / unit : value)]),
  };
}

function share([low, high]: Pair, value: number): number {
  return (value - low) / (high - low);
}

/** The path through the pixels just outside a box. */
function border({ left, top, right, bottom }: Box): Pair[][] {
  const x0 = left - 0.5;
  const y0 = top - 0.5;
  const x1 = right + 0.5;
  const y1 = bottom + 0.5;
  return [[[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]];
}

/** The middle of the pixel that holds a coordinate, where a thin line is sharp. */
function sharp(coordinate: number): number {
  return Math.floor(coordinate) + 0.5;
}

/** Two axes on a canvas. The margins depend on the canvas alone, so that the frames of an animation line up. */
export class Axes {
  readonly box: Box;
  /** The size of the text, which is the measure for margins and lines too. */
  readonly em: number;

  /** A map has one scale for both axes, and room for a colour bar. */
  constructor(readonly canvas: Canvas, readonly x: Axis, readonly y: Axis, map: boolean) {
    const { width, height } = canvas;
    const em = Math.min(Math.sqrt(width * height) / 42, width / 24, height / 14);
    this.em = em;
    const room = [width - (map ? 13.8 : 8.5) * em, height - 6.5 * em];
    const lengths = [x, y].map(({ range }) => range[1] - range[0]);
    const scale = Math.min(room[0] / lengths[0], room[1] / lengths[1]);
    const [across, down] = (map ? lengths.map((length) => scale * length) : room).map((size) => Math.ceil(size - 1e-6));
    const left = Math.round(6 * em + (room[0] - across) / 2);
    const top = Math.round(2.8 * em + (room[1] - down) / 2);
    this.box = { left, top, right: left + across, bottom: top + down };
  }

  /** Where a point of the plot lies on the canvas. */
  place(x: number, y: number): Pair {
    const { left, top, right, bottom } = this.box;
    return [left + (right - left) * share(this.x.range, x), bottom - (bottom - top) * share(this.y.range, y)];
  }

  /** Draws the frame, ticks, labels and title. */
  draw(title: string): void {
    const { canvas, em, box, x } = this;
    const middle = (box.left + box.right) / 2;
    const lines = border(box);
    const { label, marks } = annotate(x, (box.right - box.left) / (5 * em));
    for (const [value, text] of marks) {
      const at = sharp(this.place(value, 0)[0]);
      lines.push([[at, box.bottom + 0.5], [at, box.bottom + 0.4 * em]]);
      canvas.text(text, [at, box.bottom + 1.2 * em], { size: em, align: 0.5, room: 4.7 * em });
    }
    canvas.stroke(lines, this.thickness, INK);
    canvas.text(label, [middle, box.bottom + 2.7 * em], { size: 1.1 * em, align: 0.5, room: canvas.width / 2 });
    if (this.y.label) this.#upright(this.y, box, -1);
    const room = 2 * Math.min(middle, canvas.width - middle) - em;
    canvas.text(title, [middle, box.top - 1.4 * em], { size: 1.2 * em, align: 0.5, room });
  }

  /** The thickness of a plain line. */
  get thickness(): number {
    return Math.max(1, this.em / 16);
  }

  /** Draws a colour bar to the right. `color` takes a share of the range. */
  colorBar(axis: Axis, color: (share: number) => Color): void {
    const { canvas, em, box } = this;
    const left = Math.round(box.right + em);
    const extra = Math.max(0, Math.floor((7 * em - box.bottom + box.top) / 2));
    const bar = { left, right: Math.round(left + em), top: box.top - extra, bottom: box.bottom + extra };
    eachPixel(bar, (i, j) => canvas.paint(i, j, color(share([bar.bottom, bar.top], j + 0.5))));
    canvas.stroke(border(bar), this.thickness, INK);
    this.#upright(axis, bar, 1);
  }

  /** Draws an upright axis on the left (−1) or the right (1) of a box. */
  #upright(axis: Axis, { left, top, right, bottom }: Box, side: -1 | 1): void {
    const { canvas, em } = this;
    const edge = side < 0 ? left - 0.5 : right + 0.5;
    const align = (1 - side) / 2;
    const { label, marks } = annotate(axis, (bottom - top) / (2 * em));
    const widest = Math.max(1, ...marks.map(([, text]) => textWidth(text)));
    // Long ticks are set smaller where they would push the label off the canvas.
    const margin = side < 0 ? edge : canvas.width - edge;
    const room = Math.min(widest * em, 3.4 * em, margin - LABEL_ROOM * em);
    const size = room / widest;
    const lines = marks.map(([value, text]): Pair[] => {
      const at = sharp(bottom - (bottom - top) * share(axis.range, value));
      canvas.text(text, [edge + side * 0.6 * em, at], { size, align, room });
      return [[edge, at], [edge + side * 0.35 * em, at]];
    });
    canvas.stroke(lines, this.thickness, INK);
    const style = { size: 1.1 * em, align: 0.5, room: canvas.height / 2, upwards: true };
    canvas.text(label, [edge + side * (room + 1.5 * em), (top + bottom) / 2], style);
  }
}
