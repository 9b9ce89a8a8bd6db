// Settlement plates: their readings as they were read, and the forecast that they give.
import { call } from "../api.js";
import { Drop, Options } from "../controls.js";
import { button, fill, h, notify, primary, showView } from "../dom.js";
import { Job } from "../job.js";
import { showPage } from "../page.js";
import { plot, session, settled } from "../session.js";
import fit from "./fit.js";

const job = new Job("monitor", { actions: () => button("Fit the project to them", () => fit.take(drop.files, "settlement")), ended });
const drop = new Drop("plates", "Drop the plates' readings here: CSV or Excel", { multiple: true, changed: preview });
const reading = new Options("Reading", { name: "PlateReading", changed: preview });
const choices = new Options("MonitorChoices");
const fromProject = h("input", { type: "checkbox" });
const [problem, read] = [h("p.problem", { role: "alert" }), h("article.page")];
let previews = 0;

async function preview() {
  const own = ++previews;
  job.clear();
  const reply = drop.files.length ? await call("readings", { files: drop.files, reading: reading.values }) : {};
  if (own !== previews) return;
  problem.textContent = reply.error?.message ?? "";
  advanced.open ||= Boolean(reply.error);
  if (reply.page) showPage(read, reply.page);
  else fill(read);
  plot(reply.series ?? []);
}

function ended({ error }) {
  if (choices.show(error)) job.message.textContent = "";
}

async function run() {
  if (!drop.files.length) return notify("Choose a file of readings first.");
  await settled();
  problem.textContent = "";
  job.start("monitor", { files: drop.files, reading: reading.values, heading: session.text, ...choices.values, ...(fromProject.checked && { text: session.text }) });
}

const advanced = h("details", {}, h("summary", {}, "If the file is not read rightly"), reading.element);
const tools = h("div.toolbar", {}, drop.element, h("label.check", {}, fromProject, "Start from the project"), primary("Forecast them", run));
job.resume();

export default {
  element: h("div", {}, h("div.setup.thirds", {}, tools, choices.element, advanced), problem, job.element, read),
  take(files) {
    showView("Plates");
    drop.hold(files);
  },
};
