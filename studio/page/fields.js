// Builds the form from a design's JSON Schema, so that a new key needs no code here.
import { html, roundStep } from "./dom.js";

const FIXED = new Set(["format", "kind"]);
const words = (key) => String(key).replaceAll("_", " ").replace(/^.(?=.)/, (first) => first.toUpperCase());

/** A number if it reads as one; otherwise the text, which the server will judge. */
function typed(text, node) {
  const number = Number(text.replace(/^(\s*-?\d+),(\d{1,2}\s*)$/, "$1.$2"));
  if (text.trim() === "") return null;
  if (node.types.has("array")) return text.split(",").map((item) => item.trim());
  return (node.types.has("number") || node.types.has("integer")) && Number.isFinite(number) ? number : text;
}

export class Fields {
  /** `change(path, value, reshapes)` reports an edit; `pick(path)` asks for a file. */
  constructor(element, change, pick) {
    Object.assign(this, { element, change, pick, open: new Map() });
    element.addEventListener("submit", (event) => event.preventDefault());
  }

  show(schema, values) {
    const focused = this.element.contains(document.activeElement) && document.activeElement.id;
    const scrolled = this.element.scrollTop;
    this.definitions = schema.$defs;
    this.element.replaceChildren(...this.members(this.resolve(schema), values, []));
    this.element.scrollTop = scrolled;
    if (focused) document.getElementById(focused)?.focus();
  }

  /** Marks the field with this dotted key, or the nearest group that holds it. */
  mark(key) {
    for (const element of this.element.querySelectorAll(".invalid")) element.classList.remove("invalid");
    for (const element of this.element.querySelectorAll("[aria-invalid]")) element.removeAttribute("aria-invalid");
    for (const steps = key.split("."); key && steps.length; steps.pop()) {
      const element = this.element.querySelector(`[data-key="${CSS.escape(steps.join("."))}"]`);
      if (!element) continue;
      element.classList.add("invalid");
      if (element.matches(".field")) element.querySelector("input[type=text], select")?.setAttribute("aria-invalid", "true");
      for (let group = element.closest("details"); group; group = group.parentElement.closest("details")) group.open = true;
      return true;
    }
    return false;
  }

  /** Follows references, and merges the members of a union into one description. */
  resolve(node) {
    const members = (node.anyOf ?? (node.$ref ? [this.definitions[node.$ref.split("/").at(-1)]] : [])).map((member) => this.resolve(member));
    const types = new Set([node.type, ...members.flatMap((member) => [...member.types])].filter(Boolean));
    const merged = Object.assign({}, ...members.filter((member) => member.type !== "null"), node, { types });
    if (types.size > 2 || (types.size > 1 && !types.has("null"))) delete merged.const;
    return merged;
  }

  /** A first value for a key that must have one. */
  seed(node) {
    if (node.oneOf) return this.seed(this.resolve(node.oneOf[0]));
    if (node.properties) return Object.fromEntries((node.required ?? []).map((key) => [key, this.seed(this.resolve(node.properties[key]))]));
    if (node.prefixItems) return node.prefixItems.map((item) => this.seed(this.resolve(item)));
    if (node.slider) return Number(((2 * node.slider[0] + node.slider[1]) / 3).toPrecision(2));
    return node.const ?? node.examples?.[0] ?? "";
  }

  members(node, values, path) {
    const index = path.at(-1);
    const hidden = typeof index !== "number" ? [] : ((index ? node.first_only : node.later_only) ?? []);
    const entries = Object.entries(node.properties)
      .map(([key, child]) => [key, this.resolve(child)])
      .filter(([key, child]) => !(path.length === 0 && FIXED.has(key)) && !(child.const && node.required?.includes(key)) && (!hidden.includes(key) || key in values));
    // What the design sets comes first; untouched groups sink to the end.
    const rank = ([key, child]) => (child.properties || child.oneOf || child.items?.$ref ? (key in values ? (path.length ? -1 : 1) : 2) : 0);
    return entries.sort((a, b) => rank(a) - rank(b)).map(([key, child]) => this.entry(child, values[key], [...path, key]));
  }

  entry(node, value, path) {
    const isTable = value && typeof value === "object";
    const button = (text, to, at = path) => html("button", { type: "button", class: "extra", click: () => this.change(at, to, true) }, text);
    if (node.items?.$ref) {
      const item = this.resolve(node.items);
      const items = (Array.isArray(value) ? value : []).map((each, index) => {
        const group = this.group(`${words(item.title)} ${index + 1}${each?.name ? `: ${each.name}` : ""}`, item, [...path, index], index === 0, this.members(item, Object(each), [...path, index]));
        if (value.length > node.minItems && index) group.append(button("Remove", null, [...path, index]));
        return group;
      });
      return html("div", { "data-key": path.join(".") }, ...items, button(`Add ${item.title.toLowerCase()}`, this.seed(item), [...path, items.length]));
    }
    if (!node.properties && !node.oneOf) return this.field(node, value, path);
    if (!isTable && node.types.has("null")) {
      return html("div", { "data-key": path.join(".") }, button(`Add ${words(path.at(-1)).toLowerCase()}`, this.seed(node)));
    }
    const children = node.oneOf ? this.variant(node, value ?? {}, path) : this.members(node, isTable ? value : {}, path);
    if (node.types.has("null") && path.at(-2) !== 0) children.push(button("Remove", null));
    return this.group(words(path.at(-1)), node, path, isTable, children);
  }

  variant(node, value, path) {
    const variants = new Map(node.oneOf.map((member) => this.resolve(member)).map((member) => [member.properties.type.const, member]));
    const chosen = variants.get(value.type);
    const options = [...variants.keys()].map((name) => html("option", { selected: name === value.type }, name));
    const select = html("select", { id: `field-${path.join(".")}.type`, change: () => this.change(path, this.seed(variants.get(select.value)), true) }, ...options);
    return [this.row(chosen ?? node, [...path, "type"], select), ...(chosen ? this.members(chosen, value, path) : [])];
  }

  group(title, node, path, openAtFirst, children) {
    const key = path.join(".");
    const toggle = (event) => this.open.set(key, event.target.open);
    const summary = html("summary", { title: node.description }, title);
    return html("details", { "data-key": key, open: Boolean(this.open.get(key) ?? openAtFirst), toggle }, summary, ...children);
  }

  row(node, path, ...controls) {
    const label = html("label", { for: `field-${path.join(".")}` }, words(path.at(-1)));
    return html("div", { class: "field", "data-key": path.join("."), title: node.description }, label, html("div", {}, ...controls), html("small", {}, node.description ?? ""));
  }

  field(node, value, path) {
    const id = `field-${path.join(".")}`;
    if (node.types.has("boolean")) {
      return this.row(node, path, html("input", { id, type: "checkbox", checked: Boolean(value ?? node.default), change: (event) => this.change(path, event.target.checked) }));
    }
    if (node.enum) {
      const names = node.types.has("null") ? ["", ...node.enum] : node.enum;
      const options = names.map((name) => html("option", { selected: name.toLowerCase() === String(value ?? node.default ?? "").toLowerCase() }, name));
      return this.row(node, path, html("select", { id, change: (event) => this.change(path, event.target.value || null) }, ...options));
    }
    if (node.prefixItems) {
      const given = Array.isArray(value) ? value : (node.default ?? []);
      const send = () => this.change(path, boxes.every((box) => !box.value) ? null : boxes.map((box) => typed(box.value, this.resolve(node.prefixItems[0])) ?? 0));
      const boxes = node.prefixItems.map((_, k) => html("input", { id: k ? `${id}.${k}` : id, type: "text", value: given[k] ?? "", "aria-label": `${words(path.at(-1))} ${k + 1}`, input: send }));
      for (const box of boxes) box.style.flexBasis = "44px";
      return this.row(node, path, ...boxes);
    }
    if (node.items?.prefixItems) return this.row(node, path, html("span", { id, class: "quiet" }, value ? `${value.length} points, in the text` : "given in the text"));
    const box = html("input", { id, type: "text", value: value ?? "", placeholder: node.default ?? "", autocomplete: "off", spellcheck: "false" });
    box.addEventListener("input", () => this.change(path, typed(box.value, node)));
    if (node.file) return this.row(node, path, box, html("button", { type: "button", class: "extra", click: () => this.pick(path) }, "Choose…"));
    return node.slider ? this.row(node, path, this.slider(node, value, path, box), box, html("span", { class: "unit", title: node.unit }, node.unit)) : this.row(node, path, box);
  }

  slider(node, value, path, box) {
    const now = value ?? node.default;
    const ends = typeof now === "number" ? [...node.slider, now] : node.slider;
    const step = node.types.has("integer") ? 1 : roundStep((node.slider[1] - node.slider[0]) / 100);
    const bounds = { min: Math.min(...ends), max: Math.max(...ends), step, value: typeof now === "number" ? now : ends[0] };
    const slider = html("input", { type: "range", ...bounds, tabindex: -1, "aria-hidden": "true", class: typeof now === "number" ? "" : "unset" });
    const send = () => {
      box.value = slider.value;
      slider.classList.remove("unset");
      this.change(path, Number(slider.value));
    };
    slider.addEventListener("input", send);
    box.addEventListener("input", () => (slider.value = box.value));
    // The box is the one stop for the keyboard; its arrow keys work the slider.
    box.addEventListener("keydown", (event) => {
      const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!direction) return;
      event.preventDefault();
      slider.stepUp(direction);
      send();
    });
    return slider;
  }
}
