// The studio's page: the gallery, files that come in and go out, and the buttons at the top.
import { Bench } from "./bench.js";
import { byId, html } from "./dom.js";
import { Downloads } from "./downloads.js";
import { ask, base64 } from "./requests.js";
import { Search } from "./search.js";
import { Store } from "./store.js";

const LARGEST_FILE = 20e6;

const answer = await ask("start");
if (answer.error) throw new Error(answer.error.message);
const start = answer;
const store = new Store(start.design);
const earlier = await store.earlier();
const bench = new Bench(start.schemas, store, pick);
const downloads = new Downloads(bench, start.formats);
const search = new Search(bench);
const picker = /** @type {HTMLInputElement} */ (byId("picker"));
/** @type {KeyPath | undefined} the key that the file being picked is for */
let pickingFor;

/**
 * @param {OpenDesign} design
 * @param {OpenDesign | null} [before]
 */
function open(design, before) {
  showGallery(false);
  for (const id of ["save", "show-export", "show-search"]) byId(id).removeAttribute("disabled");
  return bench.open(design, before);
}

/** @param {string} id */
async function openSample(id) {
  const sample = await ask(`samples/${id}`);
  if (!sample.error) await open(sample);
}

/** @param {boolean} shown */
function showGallery(shown) {
  byId("gallery").hidden = !shown;
  byId("bench").hidden = shown;
  if (!shown || byId("samples").childElementCount) return;
  for (const [k, { id, purpose, name, kind }] of start.samples.entries()) {
    if (purpose !== start.samples[k - 1]?.purpose) {
      byId("samples").append(html("h3", {}, purpose), html("div"));
    }
    const card = html("button", { type: "button", "data-sample": id, click: () => openSample(id) });
    card.append(
      html("img", { src: `/api/samples/${id}/picture`, alt: "" }),
      html("b", {}, name),
      html("span", { class: "quiet" }, kind),
    );
    byId("samples").lastElementChild?.append(card);
  }
}

/**
 * A design file replaces the design, and brings the other files with it.
 * @param {File[]} files
 * @param {KeyPath} [path] the key that must name the file
 */
async function take(files, path) {
  const large = files.find((file) => file.size > LARGEST_FILE);
  if (large) return alert(`${large.name} is larger than ${LARGEST_FILE / 1e6} MB.`);
  const toml = files.find((file) => /\.toml$/i.test(file.name));
  const others = files.filter((file) => file !== toml);
  const read = others.map(async (file) => [file.name, await base64(file)]);
  const data = Object.fromEntries(await Promise.all(read));
  if (!toml) return others.length ? attach(others[0].name, data, path) : undefined;
  const decoded = await ask("decode", { data: await base64(toml) });
  if (decoded.error) return alert(decoded.error.message);
  await open({ name: toml.name, text: decoded.text, files: data });
}

/**
 * A table or drawing that the design does not name yet becomes its curve, motion or blade.
 * @param {string} name
 * @param {Record<string, string>} data
 * @param {KeyPath} [path]
 */
async function attach(name, data, path) {
  if (!bench.text) await openSample("table");
  showGallery(false);
  const kept = Object.entries(bench.files).filter(([old]) => bench.text.includes(old));
  bench.files = { ...Object.fromEntries(kept), ...data };
  if (path) return bench.changeAll([[path, name]], true);
  if (bench.text.includes(name)) return bench.edited(false);
  return bench.changeAll(changesToUse(name), true);
}

/**
 * @param {string} file
 * @returns {[KeyPath, Value][]}
 */
function changesToUse(file) {
  const curve = { type: /\.(dxf|svg)$/i.test(file) ? "outline" : "table", file };
  if (bench.values.driven) {
    return [
      [["driven", "law"], null],
      [["driven", "offset"], null],
      [["driven", "curve"], curve],
    ];
  }
  if (bench.values.motion) return [[["motion"], [{ file }]]];
  if (!bench.values.gears) return [[["blade"], { file }]];
  /** @type {[KeyPath, Value][]} */
  const changes = [[["gears", 0, "curve"], curve]];
  const [first, mate] = bench.values.gears;
  const typed = first?.curve?.centre_distance;
  if (typed && !mate?.centre_distance) changes.push([["gears", 1, "centre_distance"], typed]);
  return changes;
}

/** @param {KeyPath} [path] */
function pick(path) {
  pickingFor = path;
  picker.value = "";
  picker.click();
}

function switchTheme() {
  const root = document.documentElement.dataset;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  const isDark = root.theme ? root.theme === "dark" : prefersDark;
  root.theme = isDark ? "light" : "dark";
}

/** @param {1 | -1} way */
function step(way) {
  if (bench.text) showGallery(false);
  return bench.step(way);
}

const buttons = {
  undo: () => step(-1),
  redo: () => step(1),
  "show-search": () => search.offer(),
  "show-gallery": () => showGallery(byId("gallery").hidden || !bench.text),
  open: () => pick(),
  save: () => downloads.save(),
  "show-export": () => downloads.offer(),
  theme: switchTheme,
};
for (const [id, click] of Object.entries(buttons)) byId(id).addEventListener("click", click);
// These submit nothing, or Enter in a field would press them and not what the dialog is for.
for (const button of document.querySelectorAll("dialog .close")) {
  button.addEventListener("click", () => button.closest("dialog")?.close("cancel"));
}
addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const isOurs = (event.ctrlKey || event.metaKey) && !event.altKey && (key === "z" || key === "y");
  if (!isOurs || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  step(key === "y" || event.shiftKey ? 1 : -1);
});

picker.addEventListener("change", () => take([...(picker.files ?? [])], pickingFor));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  take([...event.dataTransfer.files]);
});
addEventListener("beforeunload", (event) => {
  if (!(store.isSafe && bench.isSettled)) event.preventDefault();
});

const isChanged = earlier && JSON.stringify(earlier) !== JSON.stringify(start.design);
if (isChanged) open(earlier, start.design);
else if (start.design) open(start.design);
else showGallery(true);
byId("notice").hidden = !(isChanged && start.design);
