// Drawing what the report is made of: figures, facts, tables, warnings and whole pages.
import { button, fill, h } from "./dom.js";
import { fits, frameOf, moveCurves } from "./moving.js";
import { pictureButtons } from "./picture.js";

const CONFIG = { displayModeBar: false, showTips: false };
const MOST_LINKS = 14;
export const WIDE = 1700; // px of window

const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    // A page's figure is gone for good. A chart of the inputs comes back with its section.
    if (!target.isConnected && target.waiting) {
      sizes.unobserve(target);
      Plotly.purge(target);
    } else if (target.figure && target.drawnAt !== sizeOf(target)) draw(target, target.figure);
  }
});
const sizeOf = (element) => `${element.clientWidth}x${element.clientHeight}`;

/**
 * Draw a figure, or what `figure(height)` gives, to fill an element, now and whenever its size changes.
 * One that `isPassing`, as in a drag, keeps the axes that are there for as long as its curves fit them.
 */
export function draw(element, figure, isPassing = false) {
  if (!element.figure) sizes.observe(element);
  element.figure = figure;
  element.drawnAt = sizeOf(element);
  if (!element.clientWidth) return;
  const { data, layout } = typeof figure === "function" ? figure(element.clientHeight) : figure;
  const sized = { ...layout, width: element.clientWidth, height: element.clientHeight };
  const frame = frameOf(data, sized);
  if (isPassing && frame === element.frame && fits(data, element.layout.yaxis)) moveCurves(element, data);
  else Plotly.react(element, data, sized, CONFIG);
  element.frame = frame;
}

/** Text in which no date breaks at a hyphen. */
const dated = (text) => text.split(/(\(?\d{4}-\d\d-\d\d\)?)/).map((part, at) => (at % 2 ? h("span.date", {}, part) : part));

export function facts({ items, notes = {} }, pinned) {
  const before = new Map(pinned);
  const earlier = (label) => before.has(label) && h("dd.pinned", {}, `pinned ${before.get(label)}`);
  const note = (label) => notes[label] && h("dd.remark", {}, notes[label]);
  const fact = ([label, value]) => h("div", {}, h("dt", {}, dated(label)), h("dd", {}, dated(value)), note(label), earlier(label));
  return h("dl.facts", {}, items.map(fact));
}

export function table({ header, rows, caption }) {
  const cells = (tag, row) => h("tr", {}, row.map((cell) => h(tag, {}, `${cell}`)));
  const head = header.length > 0 && h("thead", {}, cells("th", header));
  return h("table", {}, caption && h("caption", {}, caption), head, h("tbody", {}, rows.map((row) => cells("td", row))));
}

const bullets = (items) => h("ul", {}, items.map((item) => h("li", {}, item)));
const warnings = (items) => items.length > 0 && h("div.warnings", {}, bullets(items));

/** Warnings in one line, their count and the first, until opened. They stay as they were in `holder`. */
export function foldedWarnings(items, holder) {
  const open = holder.querySelector("details.warnings")?.open;
  const count = h("b", {}, `${items.length} warning${items.length > 1 ? "s" : ""}`);
  const summary = h("summary", {}, count, h("span", {}, items[0]));
  return items.length > 0 && h("details.warnings", { open }, summary, bullets(items));
}

// A site has dozens of maps, so each figure is drawn as it nears the screen.
const nearing = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (isIntersecting) draw(target, target.waiting);
    if (isIntersecting || !target.isConnected) nearing.unobserve(target);
  }
});

function plots({ items }, spare) {
  const figures = items.map(([caption, figure]) => {
    const plot = spare.shift() ?? h("div.plot", { role: "img" });
    Object.assign(plot, { waiting: figure, ariaLabel: caption || "Figure" });
    // A drawing that is to scale can only be as wide as its height allows.
    const isToScale = figure.layout.yaxis?.scaleanchor && innerWidth >= WIDE;
    plot.style.height = `${(isToScale ? 1.4 : 1) * figure.layout.height}px`;
    nearing.unobserve(plot);
    nearing.observe(plot);
    return h("figure", {}, plot, h("figcaption", {}, h("span", {}, caption), pictureButtons(() => [figure, caption || "figure"])));
  });
  return h("div.plots", {}, figures);
}

const BLOCKS = {
  Text: ({ text }) => h("p", {}, text),
  Facts: (block) => facts(block),
  Table: table,
  Warnings: ({ items }) => warnings(items) || h("p", {}, "None."),
  Plots: plots,
};

const hasPlots = ({ blocks }) => blocks.some((block) => block.kind === "Plots");
const isWarnings = ({ blocks }) => blocks.length === 1 && blocks[0].kind === "Warnings";

/** A screen is shorter than a sheet of paper, so the answers and the first figures come before any table. */
function forTheScreen(sections) {
  const [first, drawn] = [sections[0], sections.find(hasPlots)];
  if (!drawn || drawn === first) return sections;
  const [answers, rest] = [true, false].map((wanted) => first.blocks.filter(({ kind }) => (kind === "Facts") === wanted));
  const others = sections.slice(1).filter((one) => one !== drawn);
  return [{ heading: "", blocks: answers }, drawn, { ...first, blocks: rest }, ...others].filter(({ blocks }) => blocks.length);
}

/** Show a report's page in an element. Figures already there are drawn over, so they do not blink. */
export function showPage(element, { title, subtitle, sections }) {
  const spare = [...element.querySelectorAll("div.plot")];
  const doubts = sections.filter(isWarnings).flatMap(({ blocks }) => blocks[0].items);
  const ordered = forTheScreen(sections.filter((one) => one.blocks.length && !isWarnings(one)));
  const drawn = ordered.map(({ heading, blocks }) =>
    h("section", {}, heading && h("h3", {}, heading), blocks.map((one) => BLOCKS[one.kind](one, spare))),
  );
  const link = ({ heading }, at) => heading && button(heading, () => drawn[at].scrollIntoView(), { class: "quiet" });
  const contents = ordered.length > 4 && h("nav", { "aria-label": "Contents" }, ordered.slice(0, MOST_LINKS).map(link));
  const cautions = doubts.length > 2 ? foldedWarnings(doubts, element) : warnings(doubts);
  fill(element, h("h2", {}, title, h("small", {}, subtitle)), contents, cautions, drawn);
}
