// Saves the design, and offers a build's files by what they are for.
import { byId, html } from "./dom.js";
import { ask, download } from "./requests.js";

/** @type {Record<string, {formats: string[], machine?: string}>} */
const USES = {
  Laser: { formats: ["dxf", "svg"], machine: "laser" },
  Mill: { formats: ["dxf", "step"], machine: "mill" },
  Printer: { formats: ["stl"] },
  CAD: { formats: ["step", "dxf", "sldcrv"] },
  Shop: { formats: ["pdf", "dxf", "step"] },
};

export class Downloads {
  #dialog = /** @type {HTMLDialogElement} */ (byId("export"));

  /**
   * @param {import("./bench.js").Bench} bench
   * @param {Record<string, boolean>} formats and whether each is usual
   */
  constructor(bench, formats) {
    this.bench = bench;
    for (const use of Object.keys(USES)) {
      const change = () => this.#choose(use);
      const choice = html("input", { type: "radio", name: "use", value: use, change });
      byId("uses").append(html("label", {}, choice, ` ${use}`));
    }
    this.boxes = Object.entries(formats).map(([value, checked]) =>
      html("input", { type: "checkbox", value, checked }),
    );
    byId("formats").append(...this.boxes.map((box) => html("label", {}, box, ` ${box.value}`)));
    byId("download").addEventListener("click", () => this.#downloadZip());
  }

  get #zipName() {
    return `${this.bench.name.replace(/\.toml$/i, "")}.zip`;
  }

  /** Where no zip can be had, the text alone is better than nothing. */
  async save() {
    await this.bench.settle();
    const { draft } = this.bench;
    const hasFiles = Object.keys(draft.files).some((name) => draft.text.includes(name));
    const zip = hasFiles ? await ask("save", draft) : undefined;
    if (zip && !zip.error) download(zip, this.#zipName);
    else download(new Blob([draft.text], { type: "application/toml" }), draft.name);
  }

  offer() {
    this.#choose(byId("uses").querySelector("input:checked")?.getAttribute("value") ?? "");
    this.#dialog.showModal();
  }

  /**
   * Programs are offered only for the machine that the design describes.
   * @param {string} use
   */
  #choose(use) {
    const { formats, machine } = USES[use] ?? {};
    const { cutting } = this.bench.values;
    const isSet = machine && cutting && (cutting.machine ?? "laser") === machine;
    const programs = isSet ? ["gcode", ...(cutting.sheet ? ["sheet"] : [])] : [];
    for (const box of formats ? this.boxes : []) {
      box.checked = ["html", ...formats, ...programs].includes(box.value);
    }
    const lacking = machine && !isSet ? ` For G-code, describe your ${machine} under Cutting.` : "";
    byId("export-note").textContent = this.bench.ok
      ? `The design, its files and the motion are always included.${lacking}`
      : "A check fails, so the zip will hold only the design and the reports.";
  }

  async #downloadZip() {
    const formats = this.boxes.filter((box) => box.checked).map((box) => box.value);
    await this.bench.settle();
    byId("status").textContent = "Writing files…";
    const zip = await ask("zip", { ...this.bench.draft, formats });
    this.bench.report(zip.error);
    if (!zip.error) download(zip, this.#zipName);
  }
}
