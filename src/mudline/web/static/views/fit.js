// Fitting a lab file or plate readings, and carrying the result into the project.
import { Drop, Options } from "../controls.js";
import { button, chooser, fill, h, notify, offer, pathLabel, primary, showView } from "../dom.js";
import { adopt } from "../editor.js";
import { variables } from "../inputs/project-form.js";
import { FAMILIES, isReported, withoutDescription } from "../inputs/soils.js";
import { Job } from "../job.js";
import { address } from "../schema.js";
import { on, session, settled } from "../session.js";
import { governing } from "../inputs/starters.js";
import { keep, recall } from "../storage.js";
import { useTriaxial } from "./triaxial.js";

const KINDS = [
  ["oedometer", "Oedometer tests"],
  ["fall-cone", "Fall-cone tests or limits"],
  ["triaxial", "Triaxial tests"],
  ["settlement", "Plate or column readings"],
];

const job = new Job("fit", { actions });
const drop = new Drop("lab", "Drop a CSV, Excel or AGS file here", { multiple: true, changed: () => (drop.files.length ? run() : job.clear()) });
const reading = new Options("Reading");
const choices = { oedometer: new Options("OedometerChoices"), settlement: new Options("PlateChoices") };
const kind = chooser("Kind of data", KINDS, recall("fit.kind"), (name) => {
  keep("fit.kind", name);
  job.clear();
  showChoices();
  if (drop.files.length) run();
});
const settings = h("div");
const freed = h("div.chips");
const adder = chooser("Free another number", [], "", (path) => setFree([...free(), path]));

/** Until the user chooses, the numbers that govern the soil placed first. */
function free() {
  const chosen = recall("fit.free")?.filter((path) => path in session.variables);
  return chosen?.length ? chosen : Object.values(governing()[0] ?? {}).filter(Boolean);
}

function setFree(paths) {
  keep("fit.free", paths);
  showFree();
  adder.focus();
}

function showFree() {
  const paths = free();
  const without = (path) => () => setFree(paths.filter((one) => one !== path));
  const chip = (path) => button(`${pathLabel(path)} ×`, without(path), { "aria-label": `Hold ${path}`, disabled: paths.length === 1 });
  offer(adder, [["", "+ Free another number"], ...variables().filter((path) => !paths.includes(path)).map((path) => [path, pathLabel(path)])], "");
  fill(freed, paths.map(chip));
}

function showChoices() {
  const numbers = kind.value === "settlement" && h("div.toolbar", {}, "Fit", freed, adder);
  fill(settings, choices[kind.value]?.element, numbers);
}

async function run() {
  if (!drop.files.length) return notify("Choose a file to fit first.");
  await settled();
  const project = kind.value === "settlement" && { text: session.text, free: free() };
  job.start(`fit/${kind.value}`, { files: drop.files, reading: reading.values, heading: session.text, ...choices[kind.value]?.values, ...project });
}

function actions({ soils, changes, parameters }) {
  if (parameters) return primary("Use in Triaxial", () => useTriaxial(parameters));
  if (changes) return primary("Use in the project", () => adopt(changes));
  const names = Object.keys(soils);
  if (!names.length) return [];
  const fitted = chooser("Fitted soil", names.map((name) => [name, name]), "", () => {});
  return [primary("Use in the project", () => adopt(soilChanges(fitted.value, soils[fitted.value]))), fitted, target];
}

const target = chooser("Soil to change", [], "", () => {});

/** An existing soil takes the fitted keys and keeps its others, such as its creep. Those of a ground report go with its Cc. */
function soilChanges(name, keys) {
  const old = session.given.soils?.[target.value];
  const describes = ["compression", ...FAMILIES].some((key) => key in keys);
  const isOtherKind = old && describes && (isReported(old) || isReported(keys));
  if (isOtherKind) return { [address(["soils", target.value])]: { ...withoutDescription(old), ...keys } };
  if (target.value) return Object.fromEntries(Object.entries(keys).map(([key, value]) => [address(["soils", target.value, key]), value]));
  while (session.given.soils?.[name]) name += "-2";
  return { [address(["soils", name])]: keys };
}

on("settled", () => {
  if (session.view.show !== "nothing") return;
  showFree();
  offer(target, [...Object.keys(session.given?.soils ?? {}).map((name) => [name, `for the soil "${name}"`]), ["", "as a new soil"]], target.options.length ? target.value : null);
});

const advanced = h("details", {}, h("summary", {}, "If the file is not read rightly"), reading.element);
const setup = h("div.setup", {}, h("div.toolbar", {}, kind, drop.element, primary("Fit", run)), settings, advanced);
const element = h("div", {}, setup, job.element);
showChoices();
job.resume();

export default {
  element,
  take(files, name) {
    kind.value = keep("fit.kind", name);
    showView("Fit");
    showChoices();
    drop.hold(files);
  },
};
