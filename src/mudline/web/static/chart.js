// A figure that is redrawn as a slider moves.
//
// Plotly spends half of a redraw measuring text, to fit margins, titles and its legend. Here the margins are
// given and the legend is HTML, so there is nothing to measure.
import { fill, h } from "./dom.js";
import { draw } from "./page.js";

const isAxis = (key) => /^[xy]axis/.test(key);
const UNMEASURED = { automargin: false, tickangle: 0, ticklabeloverflow: "allow" };
const unmeasured = (axis) => ({ ...axis, ...UNMEASURED, title: { ...axis.title, standoff: undefined } });
const UNESCAPED = { "&lt;": "<", "&gt;": ">", "&amp;": "&" };

function entry({ name, line = {}, fillcolor, opacity = 1 }) {
  const swatch = h("i");
  const style = { solid: "solid", dot: "dotted" }[line.dash ?? "solid"] ?? "dashed";
  const look = fillcolor ? { background: fillcolor, height: "10px" } : { borderTop: `2px ${style} ${line.color}` };
  Object.assign(swatch.style, look, { opacity });
  return h("span", {}, swatch, name.replace(/&(lt|gt|amp);/g, (escaped) => UNESCAPED[escaped]));
}

export class Chart {
  constructor(id, label, margin) {
    this.margin = { t: 6, b: 46, ...margin, autoexpand: false };
    this.legend = h("div.key");
    this.legend.style.marginLeft = `${margin.l}px`;
    this.plot = h("div.plot", { id, role: "img", "aria-label": label });
    this.element = h("div.chart", {}, this.legend, this.plot);
  }

  show({ data, layout }) {
    fill(this.legend, data.filter((trace) => trace.showlegend !== false).map(entry));
    const parts = Object.entries(layout).map(([key, value]) => [key, isAxis(key) ? unmeasured(value) : value]);
    draw(this.plot, { data, layout: { ...Object.fromEntries(parts), margin: this.margin, showlegend: false } });
  }
}
