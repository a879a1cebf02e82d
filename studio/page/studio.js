// The studio's page: the gallery, files that come in and go out, and the buttons at the top.
import { Bench } from "./bench.js";
import { byId, html } from "./dom.js";
import { ask, base64, download } from "./requests.js";

const LARGEST_FILE = 20e6;

const answer = await ask("start");
if (answer.error) throw new Error(answer.error.message);
const start = answer;
const bench = new Bench(start.schemas, pick);
const picker = /** @type {HTMLInputElement} */ (byId("picker"));
/** @type {KeyPath | undefined} the key that the file being picked is for */
let pickingFor;

function mayDiscard() {
  return bench.text === bench.saved || confirm("Discard the changes to this design?");
}

/** @param {OpenDesign} design */
function open(design) {
  showGallery(false);
  for (const id of ["save", "show-export"]) byId(id).removeAttribute("disabled");
  return bench.open(design);
}

/** @param {string} id */
async function openSample(id) {
  const sample = await ask(`samples/${id}`);
  if (!sample.error && mayDiscard()) await open(sample);
}

/** @param {boolean} shown */
function showGallery(shown) {
  byId("gallery").hidden = !shown;
  byId("bench").hidden = shown;
  if (!shown || byId("samples").childElementCount) return;
  for (const { id, name, kind } of start.samples) {
    const card = html("button", { type: "button", "data-sample": id, click: () => openSample(id) });
    card.append(
      html("img", { src: `/api/samples/${id}/picture`, alt: "" }),
      html("b", {}, name),
      html("span", { class: "quiet" }, kind),
    );
    byId("samples").append(card);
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
  if (mayDiscard()) await open({ name: toml.name, text: decoded.text, files: data });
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
  if (path) return bench.change(path, name, true);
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
  if (bench.values.gears) return [[["gears", 0, "curve"], curve]];
  return [[["blade"], { file }]];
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

async function save() {
  await bench.settle();
  bench.saved = bench.text;
  download(new Blob([bench.text], { type: "application/toml" }), bench.name);
}

function offerFormats() {
  byId("export-note").textContent = bench.ok
    ? "The CSV files and report.json are always included."
    : "A check fails, so the zip will hold only the reports.";
  /** @type {HTMLDialogElement} */ (byId("export")).showModal();
}

async function downloadZip() {
  const boxes = [...byId("formats").querySelectorAll("input")];
  const formats = boxes.filter((box) => box.checked).map((box) => box.value);
  byId("status").textContent = "Writing files…";
  const zip = await ask("zip", { ...bench.draft, formats });
  bench.report(zip.error);
  if (!zip.error) download(zip, `${bench.name.replace(/\.toml$/i, "")}.zip`);
}

const buttons = {
  "show-gallery": () => showGallery(byId("gallery").hidden || !bench.text),
  open: () => pick(),
  save,
  "show-export": offerFormats,
  download: downloadZip,
  theme: switchTheme,
};
for (const [id, click] of Object.entries(buttons)) byId(id).addEventListener("click", click);
for (const [name, checked] of Object.entries(start.formats)) {
  const box = html("input", { type: "checkbox", value: name, checked });
  byId("formats").append(html("label", {}, box, ` ${name}`));
}

picker.addEventListener("change", () => take([...(picker.files ?? [])], pickingFor));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  take([...event.dataTransfer.files]);
});
addEventListener("beforeunload", (event) => {
  if (bench.text !== bench.saved) event.preventDefault();
});

if (start.design) open(start.design);
else showGallery(true);
