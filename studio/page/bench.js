// The design that is open. Its TOML text is the design; the fields and the picture follow it.
import { byId } from "./dom.js";
import { Fields } from "./fields.js";
import { ask, coalesced } from "./requests.js";
import { Viewer } from "./viewer.js";

export class Bench {
  name = "design.toml";
  /** @type {Record<string, string>} */
  files = {};
  /** @type {Value} */
  values = {};
  /** The text as it was last opened or saved. */
  saved = "";
  /** Whether the last design that could be built passed its checks. */
  ok = true;

  /** @type {[KeyPath, Value][]} edits of fields that are not in the text yet */
  #changes = [];
  #reshaped = true;
  // Edits are counted, so that an answer to an older one can be told and dropped.
  #version = 0;
  #proven = 0;
  #box = /** @type {HTMLTextAreaElement} */ (byId("text"));
  #viewer = new Viewer();
  #schemas;
  #fields;
  #update = coalesced(() => this.#sendEdits());
  #sketch = coalesced(() => this.#askForSketch());
  #prove = coalesced(() => this.#askForProof());

  /**
   * @param {Record<string, Schema>} schemas of each kind
   * @param {(path: KeyPath) => void} pick asks for a file
   */
  constructor(schemas, pick) {
    this.#schemas = schemas;
    this.#fields = new Fields(byId("fields"), this.change.bind(this), pick);
    this.#box.addEventListener("input", () => this.edited(true));
  }

  get text() {
    return this.#box.value;
  }

  get draft() {
    return { text: this.text, files: this.files };
  }

  /** @param {OpenDesign} design */
  open({ name, text, files }) {
    this.name = name;
    this.files = files;
    this.saved = text;
    this.#changes = [];
    this.#box.value = text;
    this.#fields.open.clear();
    byId("fields").replaceChildren();
    this.#viewer.player.camera.zoomed = false;
    this.#viewer.player.seek(0);
    return this.edited(true);
  }

  /**
   * @param {KeyPath} path
   * @param {Value} value null leaves the key out
   * @param {boolean} reshapes whether other fields must now be shown
   */
  change(path, value, reshapes = false) {
    return this.changeAll([[path, value]], reshapes);
  }

  /**
   * @param {[KeyPath, Value][]} changes
   * @param {boolean} reshapes
   */
  changeAll(changes, reshapes) {
    this.#changes.push(...changes);
    return this.edited(reshapes);
  }

  /** @param {boolean} reshapes */
  edited(reshapes) {
    this.#reshaped ||= reshapes;
    this.#version += 1;
    byId("status").textContent = "Proving…";
    return this.#update();
  }

  /** Waits until every edit of a field is in the text. */
  async settle() {
    if (this.#changes.length) await this.#update();
  }

  /** @param {Problem | undefined} problem */
  report(problem) {
    byId("problem").hidden = !problem;
    byId("problem").textContent = problem?.message ?? "";
    byId("status").textContent = problem ? "Showing the last good design" : "";
    const marked = this.#fields.mark(problem?.key ?? "");
    this.#box.classList.toggle("invalid", Boolean(problem?.inText || (problem?.key && !marked)));
    for (const id of ["findings", "plots"]) byId(id).classList.toggle("stale", Boolean(problem));
    if (problem) this.#viewer.player.sketch([]);
  }

  async #sendEdits() {
    const sent = this.text;
    const answer = await ask("edit", { text: sent, changes: this.#changes.splice(0) });
    if (this.text !== sent) return; // typed over meanwhile; that edit has its own turn
    this.#version += 1;
    if (answer.error) {
      this.#proven = this.#version;
      return this.report({ ...answer.error, inText: true });
    }
    if (answer.text !== sent) {
      const scrolled = this.#box.scrollTop;
      this.#box.value = answer.text;
      this.#box.scrollTop = scrolled;
    }
    this.#showValues(answer.values);
    this.#sketch();
    this.#prove();
  }

  /** @param {Value} values */
  #showValues(values) {
    this.values = values;
    byId("title").textContent = values.name || this.name;
    document.title = `${byId("title").textContent} – Centrode studio`;
    const schema = this.#schemas[values.kind];
    if (this.#reshaped && schema?.properties && !this.#changes.length) {
      this.#reshaped = false;
      this.#fields.show(schema, values);
    }
  }

  async #askForSketch() {
    const version = this.#version;
    const answer = await ask("sketch", this.draft);
    if (version > this.#proven && !answer.error) this.#viewer.player.sketch(answer.curves);
  }

  async #askForProof() {
    const version = this.#version;
    const answer = await ask("build", this.draft);
    if (version !== this.#version) return;
    this.#proven = version;
    this.report(answer.error);
    if (answer.error) return;
    this.ok = answer.ok;
    // The server made this from the report's own template, which escapes every name.
    byId("findings").innerHTML = answer.findings;
    this.#viewer.show(answer.scene);
  }
}
