// An AGS file's boreholes, any of which opens as a project.
import { Drop } from "../controls.js";
import { button, chooser, h, notify, offer, primary, showView } from "../dom.js";
import { openSection } from "../editor.js";
import { Job } from "../job.js";
import { replace, session } from "../session.js";
import fit from "./fit.js";

const job = new Job("ground", { actions });
const drop = new Drop("ags", "Drop an AGS file of a ground investigation here", { changed });
const only = chooser("Holes to show", [["", "All holes"]], "", run);

function changed() {
  offer(only, [["", "All holes"]], "");
  if (drop.files.length) run();
  else job.clear();
}

function run() {
  if (drop.files.length) job.start("ground", { file: drop.files[0], hole: only.value || null, heading: session.text });
}

function open(name, text) {
  replace(text, name.replace(/[^\p{L}\p{N}_-]+/gu, "-") || "borehole");
  openSection("Ground");
  showView("Forecast");
  notify(`Opened ${name}, under a trial load. Put your own under Stages. Undo takes it back.`);
}

function actions({ projects }) {
  const names = Object.keys(projects).map((name) => [name, name]);
  if (!only.value) offer(only, [["", "All holes"], ...names], "");
  const hole = chooser("Hole to open", names, "", () => {});
  const toFit = button("Fit its oedometer tests", () => fit.take(drop.files, "oedometer"));
  return [primary("Open as a project", () => open(hole.value, projects[hole.value])), hole, toFit];
}

job.resume();

export default {
  element: h("div", {}, h("div.setup", {}, h("div.toolbar", {}, drop.element, only)), job.element),
  take(files) {
    showView("Boreholes");
    drop.hold(files.slice(0, 1));
  },
};
