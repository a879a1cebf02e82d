// Measures between two points of the drawing, which snap to shafts and to the outlines' corners.
import { pin, pointIn, svg } from "./dom.js";
import { dimension } from "./labels.js";

const SNAP_PIXELS = 9;
const DRAG_PIXELS = 4;

export class Measure {
  element = svg("g", { class: "measure" });
  /** @type {Point[]} */
  #ends = [];
  #isOn = false;

  /**
   * @param {import("./camera.js").Camera} camera
   * @param {() => Point[][]} snaps the points to snap to, the likeliest sort first
   */
  constructor(camera, snaps) {
    this.camera = camera;
    this.snaps = snaps;
    let pressed = new DOMPoint();
    camera.canvas.addEventListener("pointerdown", (event) => {
      pressed = new DOMPoint(event.clientX, event.clientY);
    });
    camera.canvas.addEventListener("click", (event) => {
      if (Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y) > DRAG_PIXELS) return;
      const { x, y } = pointIn(camera.canvas, event);
      this.#take([x, y]);
    });
  }

  /** @param {boolean} isOn */
  switch(isOn) {
    this.#isOn = isOn;
    this.camera.canvas.classList.toggle("measuring", isOn);
    this.clear();
  }

  clear() {
    if (this.#ends.splice(0).length) this.element.replaceChildren();
  }

  /** For the keyboard, which pans the wanted point to the middle. */
  takeMiddle() {
    const [x, y, width, height] = this.camera.box ?? [0, 0, 0, 0];
    this.#take([x + width / 2, y + height / 2]);
  }

  /** @param {Point} point */
  #take(point) {
    if (!this.#isOn) return;
    /** @param {Point} other */
    const away = ([x, y]) => Math.hypot(x - point[0], y - point[1]) / this.camera.pixel;
    const near = this.snaps().flatMap((sort) =>
      sort.filter((other) => away(other) < SNAP_PIXELS).sort((a, b) => away(a) - away(b)),
    );
    this.#ends = [...(this.#ends.length === 1 ? this.#ends : []), near[0] ?? point];
    this.element.replaceChildren(...this.#ends.map((end) => pin(svg("circle", { r: 3 }), end)));
    if (this.#ends.length === 2) this.element.append(dimension(this.#ends[0], this.#ends[1]));
  }
}
