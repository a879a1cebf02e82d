// A plot's scales, grid and labels.
import { roundStep, svg } from "./dom.js";

const WIDTH = 440;
const MARGIN = { left: 52, right: 14, top: 8, bottom: 34 };

/** @typedef {[number, number]} Range */

/**
 * @param {number} value
 * @param {number} digits
 */
export function short(value, digits) {
  return String(Number(value.toPrecision(digits)));
}

/**
 * A level curve gets some room, so that its rounding is not drawn as a wave.
 * @param {(number | null)[]} values
 * @returns {Range}
 */
function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [0, 1];
  if (high - low >= 1e-6 * Math.max(Math.abs(high), 1e-2)) return [low, high];
  return [low - (Math.abs(low) * 0.1 || 1), high + (Math.abs(high) * 0.1 || 1)];
}

/** @param {Range} range */
function span([low, high]) {
  return high - low;
}

/**
 * @param {Range} range
 * @param {number} width
 * @returns {Range}
 */
function widened([low, high], width) {
  return [(low + high - width) / 2, (low + high + width) / 2];
}

/**
 * @param {Range} range
 * @param {number} step
 */
function ticks([low, high], step) {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, k) => (first + k) * step);
}

export class Axes {
  /** @param {PlotData} data */
  constructor(data) {
    this.data = data;
    this.height = data.trueShape ? 400 : 210;
    this.bottom = this.height - MARGIN.bottom;
    this.across = WIDTH - MARGIN.left - MARGIN.right;
    this.up = this.bottom - MARGIN.top;
    const ys = extent(data.series.flatMap((line) => line.y));
    this.xs = extent(data.series.flatMap((line) => line.x));
    this.ys = widened(ys, 1.12 * span(ys));
    if (data.trueShape) {
      const perPixel = Math.max((1.2 * span(this.xs)) / this.across, span(this.ys) / this.up);
      this.xs = widened(this.xs, perPixel * this.across);
      this.ys = widened(this.ys, perPixel * this.up);
    }
  }

  /** @param {number} value */
  x(value) {
    return MARGIN.left + ((value - this.xs[0]) / span(this.xs)) * this.across;
  }

  /** @param {number} value */
  y(value) {
    return MARGIN.top + ((this.ys[1] - value) / span(this.ys)) * this.up;
  }

  /**
   * The inverse of `x`, kept within the plot.
   * @param {number} x
   */
  valueAt(x) {
    const share = (x - MARGIN.left) / this.across;
    return this.xs[0] + Math.min(Math.max(share, 0), 1) * span(this.xs);
  }

  /**
   * The inverse of `y`.
   * @param {number} y
   */
  heightAt(y) {
    return this.ys[1] - ((y - MARGIN.top) / this.up) * span(this.ys);
  }

  /**
   * The path of a line from the top of the plot to its bottom.
   * @param {number} x
   */
  upright(x) {
    return `M${x} ${MARGIN.top}V${this.bottom}`;
  }

  /** The chart, with no curves yet. */
  draw() {
    const { title, xLabel } = this.data;
    const viewBox = `0 0 ${WIDTH} ${this.height}`;
    const chart = svg("svg", { viewBox, role: "img", "aria-label": title });
    /** @type {(text: string, x: number, y: number, anchor: string) => void} */
    const write = (text, x, y, anchor) =>
      chart.append(svg("text", { x, y, "text-anchor": anchor }, text));
    const turns = xLabel.includes("°") ? Math.round(span(this.xs) / 360) : 0;
    for (const tick of ticks(this.xs, 60 * turns || roundStep(span(this.xs) / 4))) {
      chart.append(svg("path", { class: "grid", d: this.upright(this.x(tick)) }));
      write(short(tick, 7), this.x(tick), this.bottom + 14, "middle");
    }
    for (const tick of ticks(this.ys, roundStep(span(this.ys) / 3.5))) {
      const d = `M${MARGIN.left} ${this.y(tick)}h${this.across}`;
      chart.append(svg("path", { class: "grid", d }));
      write(short(tick, 7), MARGIN.left - 6, this.y(tick) + 4, "end");
    }
    write(xLabel, MARGIN.left + this.across / 2, this.height - 4, "middle");
    return chart;
  }
}
