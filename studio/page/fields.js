// Builds the form from a design's JSON Schema, so that a new key needs no code here.
import { controlsFor, extraButton, idOf, row } from "./controls.js";
import { html } from "./dom.js";
import { SchemaReader, words } from "./schema.js";

const FIXED = new Set(["format", "kind"]);

/**
 * A key that takes either a plain value or a table is shown as the one that it has.
 * @param {Resolved} node
 * @param {Value} value
 */
function isTable(node, value) {
  const isPlain = node.types.has("string") && typeof value !== "object";
  return Boolean(node.oneOf || (node.properties && !isPlain));
}

export class Fields {
  /** @type {Map<string, boolean>} which groups the user has opened or shut */
  open = new Map();
  #schema = new SchemaReader({});

  /**
   * @param {HTMLElement} element
   * @param {(path: KeyPath, value: Value, reshapes?: boolean) => void} change reports an edit
   * @param {(path: KeyPath) => void} pick asks for a file
   */
  constructor(element, change, pick) {
    this.element = element;
    this.change = change;
    this.pick = pick;
    element.addEventListener("submit", (event) => event.preventDefault());
  }

  /**
   * @param {Schema} schema
   * @param {Value} values
   */
  show(schema, values) {
    const focused = this.element.contains(document.activeElement) && document.activeElement?.id;
    const scrolled = this.element.scrollTop;
    this.#schema = new SchemaReader(schema);
    this.element.replaceChildren(...this.#members(schema, values, []));
    this.element.scrollTop = scrolled;
    if (focused) document.getElementById(focused)?.focus();
  }

  /**
   * Marks the field with this dotted key, or the nearest group that holds it, if there is one.
   * @param {string} key
   */
  mark(key) {
    for (const element of this.element.querySelectorAll(".invalid, [aria-invalid]")) {
      element.classList.remove("invalid");
      element.removeAttribute("aria-invalid");
    }
    for (const steps = key.split("."); key && steps.length; steps.pop()) {
      const element = this.element.querySelector(`[data-key="${CSS.escape(steps.join("."))}"]`);
      if (!element) continue;
      element.classList.add("invalid");
      if (element.matches(".field")) {
        element.querySelector("input[type=text], select")?.setAttribute("aria-invalid", "true");
      }
      for (const group of this.element.querySelectorAll("details")) {
        if (group.contains(element)) group.open = true;
      }
      return true;
    }
    return false;
  }

  /**
   * The entries of one table. What the design sets comes first; untouched groups sink to the end.
   * @param {Schema} node
   * @param {Value} values
   * @param {KeyPath} path
   * @returns {HTMLElement[]}
   */
  #members(node, values, path) {
    const index = path.at(-1);
    const isLater = index && !values[node.like_first ?? ""];
    const unfit =
      typeof index !== "number" ? [] : isLater ? node.first_only : index ? [] : node.later_only;
    const members = [];
    for (const [key, given] of Object.entries(node.properties ?? {})) {
      const child = this.#schema.resolve(given);
      const isFixed =
        (!path.length && FIXED.has(key)) || (child.const && node.required?.includes(key));
      if (isFixed || (unfit?.includes(key) && !(key in values))) continue;
      const isGroup = isTable(child, values[key]) || child.items?.$ref;
      const groupRank = !(key in values) ? 2 : path.length ? -1 : 1;
      members.push({ key, child, rank: isGroup ? groupRank : 0 });
    }
    members.sort((a, b) => a.rank - b.rank);
    return members.map(({ key, child }) => this.#entry(child, values[key], [...path, key]));
  }

  /**
   * @param {Resolved} node
   * @param {Value} value
   * @param {KeyPath} path
   */
  #entry(node, value, path) {
    if (node.items?.$ref) return this.#list(node, this.#schema.resolve(node.items), value, path);
    if (isTable(node, value)) return this.#table(node, value, path);
    /** @param {Value} edited */
    const send = (edited) => this.change(path, edited, node.types.has("boolean"));
    const controls = controlsFor({ node, path, value, send }, () => this.pick(path));
    return row(node, path, controls);
  }

  /**
   * Tables of one sort, which can be added and removed.
   * @param {Resolved} node
   * @param {Resolved} item
   * @param {Value} value
   * @param {KeyPath} path
   */
  #list(node, item, value, path) {
    const tables = Array.isArray(value) ? value : [];
    const groups = tables.map((table, index) => {
      const at = [...path, index];
      const title = `${words(item.title)} ${index + 1}${table?.name ? `: ${table.name}` : ""}`;
      const children = this.#members(item, Object(table), at);
      if (index && tables.length > (node.minItems ?? Infinity)) {
        children.push(this.#button("Remove", at, null));
      }
      return this.#group(title, item, at, index === 0, children);
    });
    const label = `Add ${item.title?.toLowerCase()}`;
    const add = this.#button(label, [...path, tables.length], this.#schema.seed(item));
    return html("div", { "data-key": path.join(".") }, ...groups, add);
  }

  /**
   * @param {Resolved} node
   * @param {Value} value
   * @param {KeyPath} path
   */
  #table(node, value, path) {
    const title = words(path.at(-1));
    const isGiven = Boolean(value) && typeof value === "object";
    const isOptional = node.types.has("null");
    if (isOptional && !isGiven) {
      const add = this.#button(`Add ${title.toLowerCase()}`, path, this.#schema.seed(node));
      return html("div", { "data-key": path.join(".") }, add);
    }
    const values = isGiven ? value : {};
    const children = node.oneOf
      ? this.#variant(node, values, path)
      : this.#members(node, values, path);
    // The rest of a list follows from its first table, so nothing is removed from that.
    if (isOptional && path.at(-2) !== 0) children.push(this.#button("Remove", path, null));
    return this.#group(title, node, path, isGiven, children);
  }

  /**
   * A table whose `type` chooses its other keys.
   * @param {Resolved} node
   * @param {Value} values
   * @param {KeyPath} path
   */
  #variant(node, values, path) {
    const variants = (node.oneOf ?? []).map((member) => this.#schema.resolve(member));
    const names = variants.map((variant) => variant.properties?.type.const);
    const options = names.map((name) => html("option", { selected: name === values.type }, name));
    const select = html("select", { id: idOf([...path, "type"]) }, ...options);
    select.addEventListener("change", () => {
      this.change(path, this.#schema.seed(variants[select.selectedIndex]), true);
    });
    const chosen = variants[names.indexOf(values.type)];
    const members = chosen ? this.#members(chosen, values, path) : [];
    return [row(chosen ?? node, [...path, "type"], [select]), ...members];
  }

  /**
   * @param {string} title
   * @param {Schema} node
   * @param {KeyPath} path
   * @param {boolean} openAtFirst
   * @param {Node[]} children
   */
  #group(title, node, path, openAtFirst, children) {
    const key = path.join(".");
    const group = html("details", { "data-key": key, open: this.open.get(key) ?? openAtFirst });
    group.append(html("summary", { title: node.description }, title), ...children);
    group.addEventListener("toggle", () => this.open.set(key, group.open));
    return group;
  }

  /**
   * A button that changes which fields there are.
   * @param {string} text
   * @param {KeyPath} path
   * @param {Value} value
   */
  #button(text, path, value) {
    return extraButton(text, () => this.change(path, value, true));
  }
}
