// Moving a figure's curves within the axes that it has. Most of a whole redraw goes on the axes.
const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };

const isCurve = (trace) => trace.type === "scatter" && !trace.yaxis;
const isLabels = (trace) => trace.mode === "text";

/** What must stay the same of a trace. A curve's first and last x set the width of its axis. */
function fixedPart(trace) {
  if (isLabels(trace)) return { ...trace, text: null };
  return isCurve(trace) ? { ...trace, x: [trace.x[0], trace.x.at(-1)], y: null } : trace;
}

export const frameOf = (data, layout) => JSON.stringify([layout, data.map(fixedPart)]);

/** An axis has no range until it is drawn, which one in a hidden view may never have been. */
export function fits(data, { type, range }) {
  if (!range) return false;
  const [low, high] = range.toSorted((a, b) => a - b);
  return type === "linear" && data.filter(isCurve).every(({ y }) => y.every((one) => one === null || (low <= one && one <= high)));
}

/** It ends with the event of a whole redraw. A move that the next one overtakes is rejected, which is no fault. */
export function moveCurves(element, data) {
  const traces = [...data.keys()].filter((at) => isCurve(data[at]) || isLabels(data[at]));
  const moved = traces.map((at) => (isLabels(data[at]) ? { text: data[at].text } : { x: data[at].x, y: data[at].y }));
  Plotly.animate(element, { data: moved, traces }, AT_ONCE).then(() => element.emit("plotly_afterplot"), () => {});
}
