// The moving drawing, and its controls. Its y axis points down, as SVG's does.
import { Body } from "./body.js";
import { Camera, ZOOM_STEP } from "./camera.js";
import { html, setAttributes, svg } from "./dom.js";
import { Labels } from "./labels.js";
import { Measure } from "./measure.js";

const DEGREES_A_SECOND = 36;
const HELP = "The mechanism. Space plays, arrow keys pan, plus and minus zoom, 0 fits.";
/** @type {Record<string, {title: string, isOn: boolean, has: (scene: Scene) => boolean}>} */
const LAYERS = {
  labels: { title: "Names", isOn: true, has: () => true },
  contacts: { title: "Contacts", isOn: true, has: (s) => s.bodies.some((b) => b.contacts) },
  stress: { title: "Stress", isOn: true, has: (s) => s.parts.some((p) => p.stresses.length) },
  "tool-path": { title: "Tool path", isOn: false, has: (s) => s.parts.some((p) => p.toolPath) },
};

/**
 * @param {string} title
 * @param {boolean} checked
 * @param {(isOn: boolean) => void} follow
 */
function toggle(title, checked, follow) {
  const box = html("input", { type: "checkbox", checked });
  box.addEventListener("change", () => follow(box.checked));
  follow(checked);
  return html("label", {}, box, title);
}

/**
 * @param {string} text
 * @param {string} label
 * @param {() => void} click
 */
function button(text, label, click) {
  return html("button", { type: "button", "aria-label": label, title: label, click }, text);
}

export class Player {
  /** @type {Scene | undefined} */
  #scene;
  /** @type {Body[]} */
  #bodies = [];
  #angle = 0;
  #playing = false;
  #frame = 0;
  #layer = svg("g", { class: "bodies" });
  #contactLayer = svg("g");
  #labels = new Labels();
  #toggles;
  #measure;
  #sketchLayer = svg("svg", { class: "sketch", "aria-hidden": "true" });
  #spot = svg("circle", { class: "spot", r: 0 });
  #playButton = html("button", { type: "button", class: "play" }, "Play");
  #slider = html("input", {
    type: "range",
    min: 0,
    step: 0.1,
    value: 0,
    "aria-label": "Input angle",
  });
  #reading = html("output");

  /**
   * @param {HTMLElement} element
   * @param {(angle: number) => void} onMove
   */
  constructor(element, onMove) {
    const canvas = svg("svg", { tabindex: 0, role: "img", "aria-label": HELP });
    canvas.addEventListener("keydown", (event) => this.#press(event));
    this.onMove = onMove;
    this.camera = new Camera(canvas, () => {
      this.#labels.follow(this.camera.pixel);
      this.#sketchLayer.setAttribute("viewBox", canvas.getAttribute("viewBox") ?? "");
    });
    this.#measure = new Measure(this.camera, () => [
      this.#scene?.shafts ?? [],
      this.#bodies.flatMap((body) => body.corners),
    ]);
    canvas.append(this.#layer, this.#contactLayer, this.#labels.element);
    canvas.append(this.#spot, this.#measure.element);
    this.#toggles = Object.entries(LAYERS).map(([name, { title, isOn }]) =>
      toggle(title, isOn, (shown) => canvas.classList.toggle(`no-${name}`, !shown)),
    );
    const measure = toggle("Measure", false, (isOn) => this.#measure.switch(isOn));
    measure.title = "Click two points. Or pan each to the middle, and press Enter.";
    const layers = html("div", { class: "layers" }, ...this.#toggles, measure);
    this.#playButton.addEventListener("click", () => this.play(!this.#playing));
    this.#slider.addEventListener("input", () => this.seek(Number(this.#slider.value)));
    const controls = html("div", { class: "controls" }, this.#playButton, this.#slider);
    controls.append(
      this.#reading,
      button("−", "Zoom out", () => this.camera.zoom(ZOOM_STEP)),
      button("+", "Zoom in", () => this.camera.zoom(1 / ZOOM_STEP)),
      button("Fit", "Show everything", () => this.camera.fit()),
    );
    element.classList.add("player");
    const overlay = html("div", { class: "overlay" }, this.#sketchLayer);
    element.replaceChildren(canvas, overlay, this.camera.ruler, layers, controls);
  }

  get #cycle() {
    return this.#scene?.input.at(-1) ?? 0;
  }

  /** @param {Scene} scene */
  show(scene) {
    this.#scene = scene;
    this.#slider.max = String(this.#cycle);
    this.#bodies = scene.bodies.map((data) => new Body(scene, data));
    this.#layer.replaceChildren(...this.#bodies.map((body) => body.element));
    this.#contactLayer.replaceChildren(...this.#bodies.map((body) => body.contacts));
    this.#labels.show(scene, this.#bodies);
    for (const [k, { has }] of Object.values(LAYERS).entries())
      this.#toggles[k].hidden = !has(scene);
    this.sketch([]);
    this.#clearSpot();
    this.camera.bounds = scene.bounds;
    if (!this.camera.zoomed) this.camera.fit();
    this.#moveTo(Math.min(this.#angle, this.#cycle));
  }

  /**
   * Shows bare curves over a faded drawing, until the next scene arrives.
   * @param {string[]} curves
   */
  sketch(curves) {
    this.#sketchLayer.replaceChildren(...curves.map((d) => svg("path", { d })));
    for (const layer of [this.#layer, this.#contactLayer, this.#labels.element]) {
      layer.classList.toggle("stale", curves.length > 0);
    }
  }

  /**
   * Stops at this input angle.
   * @param {number} angle
   */
  seek(angle) {
    this.play(false);
    this.#clearSpot();
    this.#moveTo(angle);
  }

  /** @param {boolean} playing */
  play(playing) {
    cancelAnimationFrame(this.#frame);
    this.#playing = playing && Boolean(this.#scene);
    this.#playButton.textContent = this.#playing ? "Pause" : "Play";
    if (!this.#playing) return;
    this.#clearSpot();
    /**
     * @param {number} now
     * @param {number} before
     */
    const step = (now, before = now) => {
      // Close up it slows down, so that a tooth takes as long to cross the view.
      const pace = DEGREES_A_SECOND * Math.min(1, 2 * this.camera.share);
      this.#moveTo((this.#angle + (pace * (now - before)) / 1000) % this.#cycle);
      this.#frame = requestAnimationFrame((next) => step(next, now));
    };
    this.#frame = requestAnimationFrame(step);
  }

  /**
   * Zooms in on a point of the mechanism, given with y up, and rings it.
   * @param {number} x
   * @param {number} y
   */
  focus(x, y) {
    if (!this.#scene) return;
    const size = Math.max(...this.#scene.bounds.slice(2)) / 9;
    this.camera.choose([x - size / 2, -y - size / 2, size, size]);
    setAttributes(this.#spot, { cx: x, cy: -y, r: size / 25 });
  }

  #clearSpot() {
    this.#spot.setAttribute("r", "0");
  }

  /** @param {number} angle */
  #moveTo(angle) {
    if (!this.#scene) return;
    const input = this.#scene.input;
    const below = Math.min(Math.floor(angle / input[1]), input.length - 2);
    const row = below + (angle - input[below]) / (input[below + 1] - input[below]);
    for (const body of this.#bodies) body.moveTo(row);
    this.#labels.follow(this.camera.pixel);
    this.#measure.clear();
    this.#angle = angle;
    this.#slider.value = String(angle);
    this.#reading.textContent = `${angle.toFixed(1)}°`;
    this.onMove(angle);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    /** @type {Record<string, () => void>} */
    const own = { " ": () => this.play(!this.#playing), Enter: () => this.#measure.takeMiddle() };
    const action = own[event.key] ?? this.camera.keys[event.key];
    if (!action || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  }
}
