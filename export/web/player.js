// The moving drawing: play, scrub, pan and zoom. Its y axis points down, as SVG's does.
import { html, pointIn, roundStep, svg } from "./dom.js";

const DEGREES_A_SECOND = 36;
const DEEPEST_ZOOM = 4000;

export class Player {
  constructor(element, onMove) {
    Object.assign(this, { onMove, angle: 0, playing: false, bodies: [], zoomed: false });
    this.layer = svg("g", { class: "bodies" });
    this.sketchLayer = svg("g", { class: "sketch" });
    this.spot = svg("circle", { class: "spot", r: 0 });
    const help = "The mechanism. Space plays, arrow keys pan, plus and minus zoom, 0 fits.";
    this.canvas = svg("svg", { tabindex: 0, role: "img", "aria-label": help }, this.layer, this.sketchLayer, this.spot);
    this.playButton = html("button", { type: "button", class: "play", click: () => this.play(!this.playing) }, "Play");
    this.slider = html("input", { type: "range", min: 0, step: 0.1, value: 0, "aria-label": "Input angle", input: () => this.seek(Number(this.slider.value)) });
    this.reading = html("output");
    this.ruler = html("div", { class: "ruler" });
    const button = (text, label, click) => html("button", { type: "button", "aria-label": label, title: label, click }, text);
    element.classList.add("player");
    element.replaceChildren(
      this.canvas,
      this.ruler,
      html("div", { class: "controls" }, this.playButton, this.slider, this.reading,
        button("−", "Zoom out", () => this.zoom(1.6)),
        button("+", "Zoom in", () => this.zoom(1 / 1.6)),
        button("Fit", "Show everything", () => this.fit())),
    );
    this.listen();
    new ResizeObserver(() => this.box && this.look(this.box)).observe(this.canvas);
  }

  show(scene) {
    this.scene = scene;
    this.slider.max = scene.input.at(-1);
    this.bodies = scene.bodies.map((body) => {
      const part = scene.parts[body.part];
      const shape = svg("path", body.paths ? { class: "band" } : { class: "part", d: body.silhouette ?? part.outline, fill: part.fill });
      const group = svg("g", {}, svg("title", {}, part.name), shape);
      if (part.pitch) group.append(svg("path", { class: "pitch", d: part.pitch }));
      if (part.marks) group.append(svg("path", { class: "mark", d: part.marks }));
      return { ...body, group, shape };
    });
    this.layer.replaceChildren(...this.bodies.map((body) => body.group));
    this.sketch([]);
    this.spot.setAttribute("r", 0);
    if (!this.zoomed) this.fit();
    this.moveTo(Math.min(this.angle, scene.input.at(-1)));
  }

  /** Shows bare curves over a faded drawing, until the next scene arrives. */
  sketch(curves) {
    this.sketchLayer.replaceChildren(...curves.map((d) => svg("path", { d })));
    this.layer.classList.toggle("stale", curves.length > 0);
  }

  /** The SVG matrix of a body at a row of the motion table, which may be fractional. */
  matrix(body, row) {
    const track = this.scene.tracks[body.track];
    const below = Math.min(Math.floor(row), track.angle.length - 2);
    const at = (values) => values[below] + (row - below) * (values[below + 1] - values[below]);
    const [cos, sin] = [Math.cos(at(track.angle)), Math.sin(at(track.angle))];
    const shift = track.wrap ? at(track.x) % track.wrap : at(track.x);
    return body.mount.flatMap(([x, y, z, w]) => {
      const moved = [cos * x - sin * y + w * shift, sin * x + cos * y + w * at(track.y), z, w];
      return body.view.map((line) => line.reduce((sum, factor, k) => sum + factor * moved[k], 0));
    });
  }

  moveTo(angle) {
    if (!this.scene) return;
    const input = this.scene.input;
    const below = Math.min(Math.floor(angle / input[1]), input.length - 2);
    const row = below + (angle - input[below]) / (input[below + 1] - input[below]);
    for (const body of this.bodies) {
      const matrix = this.matrix(body, row);
      if (body.paths) {
        body.shape.setAttribute("d", `M${body.paths[Math.round((row / (input.length - 1)) * (body.paths.length - 1))].join(" ")}Z`);
      } else if (body.silhouette) {
        const start = this.matrix(body, 0);
        body.group.setAttribute("transform", `translate(${matrix[4] - start[4]} ${matrix[5] - start[5]})`);
      } else {
        body.group.setAttribute("transform", `matrix(${matrix.join(" ")})`);
      }
    }
    this.angle = this.slider.value = angle;
    this.reading.textContent = `${angle.toFixed(1)}°`;
    this.onMove(angle);
  }

  seek(angle) {
    this.play(false);
    this.spot.setAttribute("r", 0);
    this.moveTo(angle);
  }

  play(playing) {
    cancelAnimationFrame(this.frame);
    this.playing = playing && Boolean(this.scene);
    this.playButton.textContent = this.playing ? "Pause" : "Play";
    if (!this.playing) return;
    this.spot.setAttribute("r", 0);
    let before;
    const step = (now) => {
      // Close up it slows down, so that a tooth takes as long to cross the view.
      const pace = DEGREES_A_SECOND * Math.min(1, (2 * this.box[2]) / this.scene.bounds[2]);
      this.moveTo((this.angle + (pace * (now - (before ?? now))) / 1000) % this.scene.input.at(-1));
      before = now;
      this.frame = requestAnimationFrame(step);
    };
    this.frame = requestAnimationFrame(step);
  }

  /** Zooms in on a point of the mechanism, given with y up, and rings it. */
  focus(x, y) {
    const size = Math.max(this.scene.bounds[2], this.scene.bounds[3]) / 9;
    this.zoomed = true;
    this.look([x - size / 2, -y - size / 2, size, size]);
    for (const [name, value] of Object.entries({ cx: x, cy: -y, r: size / 25 })) this.spot.setAttribute(name, value);
  }

  fit() {
    this.zoomed = false;
    if (!this.scene) return;
    const [x, y, width, height] = this.scene.bounds;
    const pad = 0.03 * Math.max(width, height);
    this.look([x - pad, y - pad, width + 2 * pad, height + 2 * pad]);
  }

  look(box) {
    this.box = box;
    this.canvas.setAttribute("viewBox", box.join(" "));
    const pixels = Math.min(this.canvas.clientWidth / box[2], this.canvas.clientHeight / box[3]);
    if (!pixels) return;
    const length = roundStep(110 / pixels);
    this.ruler.style.width = `${length * pixels}px`;
    this.ruler.textContent = `${Number(length.toPrecision(1))} mm`;
  }

  zoom(factor, about) {
    if (!this.box) return;
    const [x, y, width, height] = this.box;
    const share = (width * factor) / this.scene.bounds[2];
    if ((share < 1 / DEEPEST_ZOOM && factor < 1) || (share > 4 && factor > 1)) return;
    const fixed = about ?? { x: x + width / 2, y: y + height / 2 };
    this.zoomed = true;
    this.look([fixed.x + (x - fixed.x) * factor, fixed.y + (y - fixed.y) * factor, width * factor, height * factor]);
  }

  pan(right, down) {
    if (!this.box) return;
    this.zoomed = true;
    this.look([this.box[0] + right, this.box[1] + down, this.box[2], this.box[3]]);
  }

  listen() {
    const canvas = this.canvas;
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(Math.max(-0.4, Math.min(0.4, event.deltaY / 300))), pointIn(canvas, event));
    }, { passive: false });
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.grip = pointIn(canvas, event);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      const now = pointIn(canvas, event);
      this.pan(this.grip.x - now.x, this.grip.y - now.y);
    });
    canvas.addEventListener("dblclick", (event) => this.zoom(0.3, pointIn(canvas, event)));
    canvas.addEventListener("keydown", (event) => {
      const step = (this.box?.[2] ?? 0) / 10;
      const action = {
        " ": () => this.play(!this.playing),
        "+": () => this.zoom(1 / 1.6),
        "=": () => this.zoom(1 / 1.6),
        "-": () => this.zoom(1.6),
        0: () => this.fit(),
        ArrowLeft: () => this.pan(-step, 0),
        ArrowRight: () => this.pan(step, 0),
        ArrowUp: () => this.pan(0, -step),
        ArrowDown: () => this.pan(0, step),
      }[event.key];
      if (!action || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      action();
    });
  }
}
