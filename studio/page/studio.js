// The studio's page. The TOML text is the design; the fields and the picture follow it.
import { html } from "./dom.js";
import { Fields } from "./fields.js";
import { ask, base64, coalesced, download } from "./requests.js";
import { Viewer } from "./viewer.js";

const LARGEST_FILE = 20e6;
const byId = (id) => document.getElementById(id);
const start = await ask("start");
const viewer = new Viewer(byId("player"), byId("plots"), byId("findings"));
const fields = new Fields(byId("fields"), change, pick);
const text = byId("text");

// `version` counts edits, so that an answer to an older one can be told and dropped.
const design = { name: "design.toml", files: {}, values: {}, changes: [], reshaped: true, version: 0, proven: 0, saved: "", ok: true };
const draft = () => ({ text: text.value, files: design.files });

function report(error) {
  byId("problem").hidden = !error;
  byId("problem").textContent = error?.message ?? "";
  byId("status").textContent = error ? "Showing the last good design" : "";
  const marked = fields.mark(error?.key ?? "");
  text.classList.toggle("invalid", Boolean(error?.inText) || (Boolean(error?.key) && !marked));
  for (const id of ["findings", "plots"]) byId(id).classList.toggle("stale", Boolean(error));
  if (error) viewer.player.sketch([]);
}

const sketch = coalesced(async () => {
  const version = design.version;
  const answer = await ask("sketch", draft());
  if (version > design.proven && answer.curves) viewer.player.sketch(answer.curves);
});

const prove = coalesced(async () => {
  const version = design.version;
  const answer = await ask("build", draft());
  if (version !== design.version) return;
  design.proven = version;
  report(answer.error);
  if (answer.error) return;
  design.ok = answer.ok;
  // The server made this from the report's own template, which escapes every name.
  byId("findings").innerHTML = answer.findings;
  viewer.show(answer.scene);
});

const update = coalesced(async () => {
  const sent = text.value;
  const answer = await ask("edit", { text: sent, changes: design.changes.splice(0) });
  if (text.value !== sent) return; // typed over meanwhile; that edit has its own turn
  design.version += 1;
  if (answer.error) {
    design.proven = design.version;
    return report({ ...answer.error, inText: true });
  }
  if (answer.text !== sent) {
    const scrolled = text.scrollTop;
    text.value = answer.text;
    text.scrollTop = scrolled;
  }
  design.values = answer.values;
  byId("title").textContent = answer.values.name || design.name;
  document.title = `${byId("title").textContent} – Centrode studio`;
  const schema = start.schemas[answer.values.kind];
  if (design.reshaped && schema?.properties && !design.changes.length) {
    design.reshaped = false;
    fields.show(schema, answer.values);
  }
  sketch();
  prove();
});

function edited(reshapes) {
  design.reshaped ||= reshapes;
  byId("status").textContent = "Proving…";
  design.version += 1;
  return update();
}

function change(path, value, reshapes = false) {
  design.changes.push([path, value]);
  return edited(reshapes);
}

function mayDiscard() {
  return text.value === design.saved || confirm("Discard the changes to this design?");
}

function open({ name, text: content, files }) {
  Object.assign(design, { name, files, changes: [], saved: content });
  text.value = content;
  fields.open.clear();
  byId("fields").replaceChildren();
  viewer.player.zoomed = false;
  viewer.player.seek(0);
  showGallery(false);
  byId("save").disabled = byId("show-export").disabled = false;
  return edited(true);
}

function showGallery(shown) {
  byId("gallery").hidden = !shown;
  byId("bench").hidden = shown;
  if (!shown || byId("samples").childElementCount) return;
  for (const { id, name, kind } of start.samples) {
    const click = async () => {
      const sample = await ask(`samples/${id}`);
      if (!sample.error && mayDiscard()) open(sample);
    };
    const picture = html("img", { src: `/api/samples/${id}/picture`, alt: "" });
    byId("samples").append(html("button", { type: "button", "data-sample": id, click }, picture, html("b", {}, name), html("span", { class: "quiet" }, kind)));
  }
}

/** A design file replaces the design; any other file becomes its curve, motion or blade. */
async function take(list, path) {
  const files = [...list];
  const large = files.find((file) => file.size > LARGEST_FILE);
  if (large) return alert(`${large.name} is larger than ${LARGEST_FILE / 1e6} MB.`);
  const toml = files.find((file) => /\.toml$/i.test(file.name));
  const data = Object.fromEntries(await Promise.all(files.filter((file) => file !== toml).map(async (file) => [file.name, await base64(file)])));
  if (toml) {
    const answer = await ask("decode", { data: await base64(toml) });
    if (answer.error) return alert(answer.error.message);
    return mayDiscard() && open({ name: toml.name, text: answer.text, files: data });
  }
  const name = Object.keys(data)[0];
  if (!name) return;
  if (!text.value) await open(await ask("samples/table"));
  showGallery(false);
  const named = text.value.includes(name);
  design.files = { ...Object.fromEntries(Object.entries(design.files).filter(([old]) => text.value.includes(old))), ...data };
  if (path) return change(path, name, true);
  if (named) return edited(false);
  const curve = { type: /\.(dxf|svg)$/i.test(name) ? "outline" : "table", file: name };
  if (design.values.driven) {
    design.changes.push([["driven", "law"], null], [["driven", "offset"], null]);
    return change(["driven", "curve"], curve, true);
  }
  if (design.values.motion) return change(["motion"], [{ file: name }], true);
  return design.values.gears ? change(["gears", 0, "curve"], curve, true) : change(["blade"], { file: name }, true);
}

let pickingFor;
function pick(path) {
  pickingFor = path;
  byId("picker").value = "";
  byId("picker").click();
}

byId("picker").addEventListener("change", (event) => take(event.target.files, pickingFor));
byId("open").addEventListener("click", () => pick());
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  take(event.dataTransfer.files);
});
addEventListener("beforeunload", (event) => text.value !== design.saved && event.preventDefault());
text.addEventListener("input", () => edited(true));
byId("show-gallery").addEventListener("click", () => showGallery(byId("gallery").hidden || !text.value));
byId("theme").addEventListener("click", () => {
  const root = document.documentElement.dataset;
  const dark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.theme = dark ? "light" : "dark";
});
byId("save").addEventListener("click", async () => {
  if (design.changes.length) await update();
  design.saved = text.value;
  download(new Blob([text.value], { type: "application/toml" }), design.name);
});

for (const [name, checked] of Object.entries(start.formats)) {
  byId("formats").append(html("label", {}, html("input", { type: "checkbox", value: name, checked }), ` ${name}`));
}
byId("show-export").addEventListener("click", () => {
  byId("export-note").textContent = design.ok ? "The CSV files and report.json are always included." : "A check fails, so the zip will hold only the reports.";
  byId("export").showModal();
});
byId("download").addEventListener("click", async () => {
  const formats = [...byId("formats").querySelectorAll(":checked")].map((box) => box.value);
  byId("status").textContent = "Writing files…";
  const answer = await ask("zip", { ...draft(), formats });
  report(answer.error);
  if (!answer.error) download(answer, `${design.name.replace(/\.toml$/i, "")}.zip`);
});

if (start.design) open(start.design);
else showGallery(true);
