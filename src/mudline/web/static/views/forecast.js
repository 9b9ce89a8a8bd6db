// The answers, the curves under the construction sequence, and the column.
import { chooser, fill, h, offer } from "../dom.js";
import { draw, facts, framed, table, warnings } from "../page.js";
import { look, on, session } from "../session.js";
import { bandsControl, bandsPage } from "./bands.js";
import { pinControl } from "./pin.js";

const HISTORIES = {
  settlement: "Settlement",
  levels: "Levels",
  loading: "Load and suction",
  water: "Water released",
  drying: "Drying",
  strength: "Strength",
};
const AXES = [["whole", "Whole forecast"], ["works", "During the works"], ["log", "Log time"]];
const PAUSE = 120; // ms without a reply, after which the slower parts catch up
const LONGEST_LAG = 600;

const answers = h("div", { id: "answers" });
const doubts = h("div");
const history = h("div.plot", { id: "history", role: "img", "aria-label": "The forecast against time; the table below has its numbers" });
const column = h("div.plot", { id: "column", role: "img", "aria-label": "The column, as placed and at the end" });
const details = h("div.page");
const which = chooser("Curve", [], "", (name) => look({ history: name }));
const axis = chooser("Time axis", AXES, session.view.axis, (name) => look({ axis: name }));
let timer;
let caughtUp = 0;

function drawCurves({ figures, histories, ...forecast }) {
  fill(answers, facts(forecast.answers, forecast.pinned_answers));
  fill(doubts, warnings(forecast.warnings));
  offer(which, histories.map((name) => [name, HISTORIES[name]]), session.view.history);
  offer(axis, AXES.slice(0, which.value === "settlement" ? 3 : 2), session.view.axis);
  draw(history, framed(figures.history, { l: 76, r: 14, t: 44, b: 46 }));
}

/** The column and the table wait for a lull, so that the curves keep up with a drag. */
function catchUp({ figures, notes, ...forecast }) {
  caughtUp = performance.now();
  const { xaxis } = figures.column.layout;
  const ticktext = xaxis.ticktext.map((label) => label.replace(/, | (?=\()/, "<br>"));
  const layout = { ...figures.column.layout, xaxis: { ...xaxis, ticktext, tickangle: 0, fixedrange: true } };
  draw(column, framed({ ...figures.column, layout }, { l: 48, r: 2, t: 44, b: 46 }));
  fill(details, notes.map((note) => h("p", {}, note)), table(forecast.table));
}

on("reply", () => {
  const { forecast } = session;
  if (!forecast?.figures?.history) return;
  drawCurves(forecast);
  clearTimeout(timer);
  const isOverdue = !column.figure || (session.busy && performance.now() - caughtUp > LONGEST_LAG);
  timer = setTimeout(() => catchUp(forecast), isOverdue ? 0 : PAUSE);
});

const toolbar = h("div.toolbar", {}, which, axis, h("span.gap"), bandsControl, pinControl());
const screen = h("div.screen", {}, answers, doubts, toolbar, h("div.pair", {}, history, column));

export default { show: "history", element: h("div.live", {}, screen, bandsPage, details) };
