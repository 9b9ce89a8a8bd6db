// A figure that is redrawn as a slider moves.
//
// Plotly spends half of a redraw measuring text, to fit margins, titles and its legend. Here the margins are
// given, and the legend and the axes' titles are HTML, so there is nothing to measure.
import { fill, h } from "./dom.js";
import { draw } from "./page.js";
import { pictureButtons } from "./picture.js";

const WIDEST_TICKS = 64; // px, with their title
const isAxis = (key) => /^[xy]axis/.test(key);
const UNMEASURED = { automargin: false, tickangle: 0, ticklabeloverflow: "allow" };
const unmeasured = (axis) => ({ ...axis, ...UNMEASURED, title: { text: "" } });
const UNESCAPED = { "&lt;": "<", "&gt;": ">", "&amp;": "&" };

const unescaped = (text) => text.replace(/&(lt|gt|amp);/g, (escaped) => UNESCAPED[escaped]);

/** An axis's title, along its share of the edge. */
function title([key, { title, domain: [from, to] = [0, 1] }]) {
  const element = h(`span.${key[0]}`, {}, unescaped(title.text));
  const [start, size] = key[0] === "x" ? ["left", "width"] : ["bottom", "height"];
  Object.assign(element.style, { [start]: `${100 * from}%`, [size]: `${100 * (to - from)}%` });
  return element;
}

/** Fill an element only if what it shows has changed, so that the browser has nothing to lay out. */
function refill(element, items, draw) {
  const fresh = items.map(draw);
  if (fresh.length !== element.children.length || fresh.some((one, at) => !one.isEqualNode(element.children[at]))) fill(element, fresh);
}

function entry({ name, mode, line = {}, marker, fillcolor, opacity = 1 }) {
  const swatch = h("i");
  const style = { solid: "solid", dot: "dotted" }[line.dash ?? "solid"] ?? "dashed";
  const look = fillcolor ? { background: fillcolor, height: "10px" } : { borderTop: `2px ${style} ${line.color}` };
  const dot = mode === "markers" && { width: "7px", height: "7px", borderRadius: "50%", background: marker.color };
  Object.assign(swatch.style, dot || look, { opacity });
  return h("span", {}, swatch, unescaped(name));
}

export class Chart {
  /** `name` names the file of its picture. */
  constructor(id, label, margin, name = id) {
    Object.assign(this, { name, margin: { t: 6, b: 46, ...margin, autoexpand: false } });
    this.legend = h("div.key");
    this.legend.style.marginLeft = `${margin.l}px`;
    this.plot = h("div.plot", { id, role: "img", "aria-label": label });
    this.titles = h("div.titles");
    this.titles.style.inset = [..."trbl"].map((side) => `${this.margin[side]}px`).join(" ");
    this.titles.style.setProperty("--below", `${this.margin.b}px`);
    this.titles.style.setProperty("--beside", `${Math.min(margin.l, WIDEST_TICKS)}px`);
    const pictures = pictureButtons(() => [this.figure, this.name]);
    this.element = h("div.chart", {}, h("div.above", {}, this.legend, pictures), h("div.framed", {}, this.plot, this.titles));
  }

  /** `fitted(figure, height)` may adapt it to the screen; a picture is of the figure as it came. See `draw` for `isPassing`. */
  show(figure, fitted = (same) => same, isPassing = false) {
    this.figure = figure;
    refill(this.legend, figure.data.filter((trace) => figure.layout.showlegend !== false && trace.showlegend !== false), entry);
    draw(this.plot, (height) => {
      const { data, layout } = fitted(figure, height - this.margin.t - this.margin.b);
      refill(this.titles, Object.entries(layout).filter(([key, axis]) => isAxis(key) && axis.title?.text), title);
      const parts = Object.entries(layout).map(([key, value]) => [key, isAxis(key) ? unmeasured(value) : value]);
      return { data, layout: { ...Object.fromEntries(parts), margin: this.margin, showlegend: false } };
    }, isPassing);
  }
}
