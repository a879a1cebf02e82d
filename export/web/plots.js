// Line plots. Those against the input angle share one cursor.
import { html, pointIn, roundStep, svg } from "./dom.js";

const WIDTH = 440;
const MARGIN = { left: 52, right: 14, top: 8, bottom: 34 };
const COLOURS = 7;
const short = (value, digits = 5) => String(Number(value.toPrecision(digits)));

function extent(series, axis) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of series.flatMap((line) => line[axis])) {
    if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [0, 1];
  const flat = high - low < 1e-6 * Math.max(Math.abs(high), 1e-2);
  return flat ? [low - (Math.abs(low) * 0.1 || 1), high + (Math.abs(high) * 0.1 || 1)] : [low, high];
}

const widened = ([low, high], span) => [(low + high - span) / 2, (low + high + span) / 2];

function ticks([low, high], step) {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
}

class Plot {
  constructor(data, seek) {
    this.data = data;
    const height = data.trueShape ? 400 : 210;
    const room = [WIDTH - MARGIN.left - MARGIN.right, height - MARGIN.top - MARGIN.bottom];
    let [xs, ys] = [extent(data.series, "x"), extent(data.series, "y")];
    ys = widened(ys, 1.12 * (ys[1] - ys[0]));
    if (data.trueShape) {
      const perPixel = Math.max((1.2 * (xs[1] - xs[0])) / room[0], (ys[1] - ys[0]) / room[1]);
      [xs, ys] = [widened(xs, perPixel * room[0]), widened(ys, perPixel * room[1])];
    }
    this.x = (value) => MARGIN.left + ((value - xs[0]) / (xs[1] - xs[0])) * room[0];
    this.y = (value) => MARGIN.top + ((ys[1] - value) / (ys[1] - ys[0])) * room[1];

    const bottom = height - MARGIN.bottom;
    const turns = Math.round((xs[1] - xs[0]) / 360);
    const inDegrees = data.xLabel.includes("°") && turns > 0;
    const chart = svg("svg", { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": data.title });
    for (const tick of ticks(xs, inDegrees ? 60 * turns : roundStep((xs[1] - xs[0]) / 4))) {
      chart.append(
        svg("path", { class: "grid", d: `M${this.x(tick)} ${MARGIN.top}V${bottom}` }),
        svg("text", { x: this.x(tick), y: bottom + 14, "text-anchor": "middle" }, short(tick, 7)),
      );
    }
    for (const tick of ticks(ys, roundStep((ys[1] - ys[0]) / 3.5))) {
      chart.append(
        svg("path", { class: "grid", d: `M${MARGIN.left} ${this.y(tick)}h${room[0]}` }),
        svg("text", { x: MARGIN.left - 6, y: this.y(tick) + 4, "text-anchor": "end" }, short(tick, 7)),
      );
    }
    chart.append(svg("text", { x: MARGIN.left + room[0] / 2, y: height - 4, "text-anchor": "middle" }, data.xLabel));

    const legend = html("div", { class: "legend" });
    this.readings = data.series.map((line, index) => {
      const colour = line.style === "points" ? "ink" : `colour-${index % COLOURS}`;
      chart.append(...this.draw(line, colour));
      const reading = html("output");
      const named = line.style !== "points" && line.name && index < 12;
      if (named) legend.append(html("span", {}, html("i", { class: `${colour} ${line.style}` }), line.name, reading));
      return reading;
    });
    if (data.followsInput) {
      this.cursor = chart.appendChild(svg("path", { class: "cursor", d: `M0 ${MARGIN.top}V${bottom}`, visibility: "hidden" }));
      const follow = (event) => {
        const share = (pointIn(chart, event).x - MARGIN.left) / room[0];
        if (event.buttons) seek(xs[0] + Math.min(Math.max(share, 0), 1) * (xs[1] - xs[0]));
      };
      chart.classList.add("seekable");
      chart.addEventListener("pointerdown", follow);
      chart.addEventListener("pointermove", follow);
    }
    const caption = html("figcaption", {}, data.title, data.yLabel ? html("span", { class: "quiet" }, ` (${data.yLabel})`) : "");
    this.element = html("figure", {}, caption, chart, legend);
  }

  draw(line, colour) {
    const dotted = line.style === "dots" || line.style === "points";
    let lifted = true;
    const steps = line.x.map((x, k) => {
      const missing = x === null || line.y[k] === null;
      const step = missing ? "" : `${lifted || dotted ? "M" : "L"}${this.x(x).toFixed(1)} ${this.y(line.y[k]).toFixed(1)}${dotted ? "h0" : ""}`;
      lifted = missing;
      return step;
    });
    const path = svg("path", { class: `series ${colour} ${line.style}`, d: steps.join("") });
    if (line.style === "marked") return [path, ...this.draw({ ...line, style: "dots" }, colour)];
    if (line.style !== "points") return [path];
    return [path, svg("text", { class: "name", x: this.x(line.x[0]) + 7, y: this.y(line.y[0]) + 4 }, line.name)];
  }

  point(angle) {
    if (!this.cursor) return;
    this.cursor.setAttribute("transform", `translate(${this.x(angle)} 0)`);
    this.cursor.setAttribute("visibility", "visible");
    this.data.series.forEach((line, index) => {
      if (line.style === "dots") return;
      const next = line.x.findIndex((x) => x >= angle);
      const value = line.y.at(next);
      this.readings[index].textContent = value === null ? "" : short(Math.abs(value) < 1e-9 ? 0 : value, 4);
    });
  }
}

export class Plots {
  constructor(element, seek) {
    Object.assign(this, { element, seek, plots: [] });
  }

  show(data) {
    this.plots = data.map((plot) => new Plot(plot, this.seek));
    this.element.replaceChildren(...this.plots.map((plot) => plot.element));
  }

  point(angle) {
    for (const plot of this.plots) plot.point(angle);
  }
}
