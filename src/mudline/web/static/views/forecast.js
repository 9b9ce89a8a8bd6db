// The answers, the curve under the construction sequence, and the column.
import { catalog } from "../api.js";
import { Chart } from "../chart.js";
import { chooser, fill, h, offer } from "../dom.js";
import { WIDE, facts, foldedWarnings, table } from "../page.js";
import { look, on, session } from "../session.js";
import { bandsControl, bandsNote, bandsPage } from "./bands.js";
import { pinControl } from "./pin.js";
import { fitted } from "./sequence.js";

const AXES = { works: "During the works", whole: "Whole forecast", log: "Log time" };

const answers = h("div", { id: "answers" });
const doubts = h("div");
const history = new Chart("history", "The forecast against time; the table below has its numbers", { l: 88, r: 14, b: 40 });
const column = new Chart("column", "The column, as placed and at the end", { l: 52, r: 0 }, "column");
const [details, numbers] = [h("div.page"), h("div.scroller")];
const which = chooser("Curve", [], "", (name) => look({ history: name }));
const axis = chooser("Time axis", [], "", (name) => look({ axis: name }));

/** The report's sketch, in a third of the width that it has on paper. */
function narrowed({ data, layout }) {
  const ticktext = layout.xaxis.ticktext.map((label) => label.replace(/, | (?=\()/, "<br>"));
  const xaxis = { ...layout.xaxis, ticktext, range: [-0.5, 1.5], fixedrange: true };
  const annotations = layout.annotations.map((note) => ({ ...note, font: { size: 10 }, bgcolor: "#ffffffb0", borderpad: 0 }));
  return { data, layout: { ...layout, xaxis, annotations } };
}

function drawCurve({ figures, histories, axes, history: shown, axis: against, answers }) {
  offer(which, histories.map((name) => [name, catalog.curves[name]]), shown);
  offer(axis, axes.map((name) => [name, AXES[name]]), against);
  history.name = shown;
  history.show(figures.history, fitted, !answers);
}

function drawAnswers({ figures, headline, pinned_headline: pinned, ...forecast }) {
  fill(answers, facts(headline, pinned?.items));
  fill(doubts, foldedWarnings(forecast.named_warnings, doubts));
  column.show(figures.column, narrowed);
  const notes = [...forecast.notes, forecast.accuracy].map((note) => h("p", {}, note));
  fill(details, facts({ items: forecast.answers }, forecast.pinned_answers), notes);
  fill(numbers, table(forecast.table));
}

on("reply", () => {
  const { forecast } = session;
  if (!forecast?.figures?.history) return;
  answers.classList.toggle("old", !forecast.answers);
  if (forecast.answers) drawAnswers(forecast); // first, since they decide how much room the curve has
  drawCurve(forecast);
});

const toolbar = h("div.toolbar", {}, which, axis, h("span.gap"), bandsControl, pinControl());
const [beside, below] = [h("div.pair", {}, history.element), h("div.pair.below", {}, details)];
const screen = h("div.screen", {}, answers, doubts, toolbar, bandsNote, beside);

// On a laptop the curve needs the whole width, so the column goes below it.
const wide = matchMedia(`(min-width: ${WIDE}px)`);
const placeColumn = () => (wide.matches ? beside : below).append(column.element);
wide.addEventListener("change", placeColumn);
placeColumn();

export default { show: "history", element: h("div.live", {}, screen, below, numbers, bandsPage) };
