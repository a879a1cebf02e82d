// One moving body of a scene, as SVG.
import { svg } from "./dom.js";

export class Body {
  /** @type {number[]} the six numbers of its SVG matrix, as it stands now */
  #now = [1, 0, 0, 1, 0, 0];
  /** These are drawn apart, so that no later body hides them. */
  contacts = svg("path", { class: "contacts" });

  /**
   * @param {Scene} scene
   * @param {BodyData} data
   */
  constructor(scene, data) {
    const part = scene.parts[data.part];
    const solid = { class: "part", d: data.silhouette ?? part.outline, fill: part.fill };
    this.data = data;
    this.part = part;
    this.track = scene.tracks[data.track];
    this.shape = svg("path", data.paths ? { class: "band" } : solid);
    this.element = svg("g", {}, svg("title", {}, part.name), this.shape);
    for (const { outline, fill, label } of part.stresses) {
      const title = svg("title", {}, `${part.name}: ${label} at the root`);
      this.element.append(svg("path", { class: "stress", d: outline, fill }, title));
    }
    if (part.pitch) this.element.append(svg("path", { class: "pitch", d: part.pitch }));
    if (part.marks) this.element.append(svg("path", { class: "mark", d: part.marks }));
    if (part.toolPath) this.element.append(svg("path", { class: "tool-path", d: part.toolPath }));
  }

  /** Where its name stands now. */
  get anchor() {
    return this.#placed(this.part.anchor);
  }

  /** Where the lines and arcs of its outline meet now. */
  get corners() {
    if (this.data.paths) return [];
    const ends = this.part.outline.matchAll(/([-\d.e]+) ([-\d.e]+)(?=[ALZ])/g);
    return [...ends].map(([, x, y]) => this.#placed([Number(x), Number(y)]));
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  #placed([x, y]) {
    const [a, b, c, d, e, f] = this.#now;
    return [a * x + c * y + e, b * x + d * y + f];
  }

  /** @param {number} row of the motion table; it may be fractional */
  moveTo(row) {
    const { paths, silhouette, contacts } = this.data;
    this.#now = this.#matrix(row);
    if (contacts) {
      const dots = contacts[Math.round(row)].map((point) => `M${this.#placed(point).join(" ")}h0`);
      this.contacts.setAttribute("d", dots.join(""));
    }
    if (paths) {
      const path = paths[Math.round((row / (this.track.angle.length - 1)) * (paths.length - 1))];
      this.shape.setAttribute("d", `M${path.join(" ")}Z`);
    } else if (silhouette) {
      const [now, start] = [this.#now, this.#matrix(0)];
      const shift = `${now[4] - start[4]} ${now[5] - start[5]}`;
      this.element.setAttribute("transform", `translate(${shift})`);
    } else {
      this.element.setAttribute("transform", `matrix(${this.#now.join(" ")})`);
    }
  }

  /**
   * The six numbers of an SVG matrix: the mount, moved along the track, as the view sees it.
   * @param {number} row
   */
  #matrix(row) {
    const { track, data } = this;
    const below = Math.min(Math.floor(row), track.angle.length - 2);
    /** @param {number[]} values */
    const at = (values) => values[below] + (row - below) * (values[below + 1] - values[below]);
    const [cos, sin] = [Math.cos(at(track.angle)), Math.sin(at(track.angle))];
    const shift = track.wrap ? at(track.x) % track.wrap : at(track.x);
    return data.mount.flatMap(([x, y, z, w]) => {
      const moved = [cos * x - sin * y + w * shift, sin * x + cos * y + w * at(track.y), z, w];
      return data.view.map((line) => line.reduce((sum, factor, k) => sum + factor * moved[k], 0));
    });
  }
}
