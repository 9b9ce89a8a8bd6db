// Moving a figure's curves within the axes that it has. Most of a whole redraw goes on the axes.
const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };

const isCurve = (trace) => trace.type === "scatter" && !trace.yaxis;

/** All of a figure but the points of its curves, whose first and last x set the width of its axis. */
export function frameOf(data, layout) {
  const withoutPoints = ({ x, y, ...look }) => [look, x[0], x.at(-1)];
  return JSON.stringify([layout, data.map((trace) => (isCurve(trace) && trace.mode === "lines" ? withoutPoints(trace) : isCurve(trace) ? trace.x : trace))]);
}

export function fits(data, { type, range }) {
  const [low, high] = range.toSorted((a, b) => a - b);
  return type === "linear" && data.filter(isCurve).every(({ y }) => y.every((one) => one === null || (low <= one && one <= high)));
}

export function moveCurves(element, data) {
  const traces = [...data.keys()].filter((at) => isCurve(data[at]));
  const points = traces.map((at) => ({ x: data[at].x, y: data[at].y }));
  // It ends with the event of a whole redraw. A move that the next one overtakes is rejected, which is no fault.
  Plotly.animate(element, { data: points, traces }, AT_ONCE).then(() => element.emit("plotly_afterplot"), () => {});
}
