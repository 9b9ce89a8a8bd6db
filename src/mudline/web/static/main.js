// The shell: the views, the header's state, and the keys and drops that work everywhere.
import { catalog } from "./api.js";
import { button, byId, fill, h, notify, tabs } from "./dom.js";
import "./drops.js";
import { openExample } from "./files.js";
import { look, on, redo, saveNow, session, undo } from "./session.js";
import "./splitter.js";
import { keep, recall } from "./storage.js";
import boreholes from "./views/boreholes.js";
import fit from "./views/fit.js";
import forecast from "./views/forecast.js";
import plates from "./views/plates.js";
import profiles from "./views/profiles.js";
import questions from "./views/questions.js";
import { section, stability } from "./views/section.js";
import site from "./views/site.js";
import triaxial from "./views/triaxial.js";

const VIEWS = {
  Forecast: forecast,
  Profiles: profiles,
  Questions: questions,
  Section: section,
  Stability: stability,
  Site: site,
  Boreholes: boreholes,
  Plates: plates,
  Fit: fit,
  Triaxial: triaxial,
};
const SLOW = [
  [500, "Solving…"],
  [4000, "Still solving. The first run ever compiles the solver, in about half a minute."],
];

const ownInputs = h("div", { id: "own-inputs", hidden: true });
byId("editor").after(ownInputs);
for (const [name, { element }] of Object.entries(VIEWS)) {
  byId("views").append(Object.assign(element, { role: "tabpanel", ariaLabel: name }));
}

const openView = tabs(byId("tabs"), Object.keys(VIEWS), (name) => {
  const view = VIEWS[keep("tab", name)];
  for (const other of Object.values(VIEWS)) other.element.hidden = other !== view;
  fill(ownInputs, view.inputs);
  ownInputs.hidden = !view.inputs;
  byId("sections").hidden = byId("editor").hidden = Boolean(view.inputs);
  view.opened?.();
  look({ show: view.show ?? "nothing" });
});
byId("tabs").addEventListener("click", () => notify());
document.addEventListener("view", ({ detail }) => openView(detail));

let timers = [];
on("busy", () => {
  document.body.dataset.state = "busy";
  timers.forEach(clearTimeout);
  const isNew = session.queue.length > 0 || (session.text !== session.lastGood && session.undos.length > 0);
  const say = (message) => fill(byId("status"), message, isNew && button("Cancel the change", undo));
  timers = SLOW.map(([delay, message]) => setTimeout(say, delay, message));
});
on("settled", () => {
  timers.forEach(clearTimeout);
  fill(byId("status"));
  const title = `${session.given?.title || session.name}`;
  if (byId("title").textContent !== title) [byId("title").textContent, document.title] = [title, `${title} – Mudline`];
  byId("undo").disabled = !session.undos.length;
  byId("redo").disabled = !session.redos.length;
  document.body.dataset.state = session.awaitsAnswers ? "busy" : session.error ? "refused" : "ready";
  document.body.classList.toggle("outdated", Boolean(session.error));
  document.body.classList.toggle("unanswered", !session.forecast);
});

byId("undo").addEventListener("click", undo);
byId("redo").addEventListener("click", redo);
addEventListener("keydown", (event) => {
  const isTyping = event.target.matches?.("[data-typing], textarea.source"); // there, the browser's own undo is wanted
  const key = (event.ctrlKey || event.metaKey) && !isTyping && event.key.toLowerCase();
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  (key === "y" || event.shiftKey ? redo : undo)();
});
// What is half typed at a reload is entered, so that it is kept.
addEventListener("pagehide", () => {
  document.querySelector("[data-typing]")?.dispatchEvent(new Event("change"));
  saveNow();
});

const remembered = recall("tab");
openView(remembered in VIEWS ? remembered : "Forecast");
if (session.text === null) openExample(catalog.first_example);
