// Solving for the value of one input that meets a target.
import { Options } from "../controls.js";
import { h, primary } from "../dom.js";
import { adopt, choices, variable, variables } from "../editor.js";
import { Job } from "../job.js";
import { on, session, settled } from "../session.js";

const NEEDED = ["path", "low", "high", "result", "target"];

const goal = new Options("Goal", { choices, initial: { result: "thickness" }, changed: (key) => key === "path" && suggestRange() });
const job = new Job("design", { actions: ({ changes }) => primary("Use in the project", () => adopt(changes)), ended });

function suggestRange() {
  const { value } = variable(goal.values.path) ?? {};
  const ends = value ? [value / 2, value * 2].sort((a, b) => a - b) : [0, null];
  goal.update({ low: ends[0], high: ends[1] });
}

function ended({ error }) {
  if (goal.show(error)) job.message.textContent = "";
}

async function run() {
  const missing = NEEDED.find((key) => goal.values[key] === undefined);
  if (missing) return goal.show({ key: missing, problem: "This is needed." }).focus();
  await settled();
  job.start("design", { ...goal.values, text: session.text });
}

on("settled", () => {
  if (session.view.show !== "nothing" || !session.forecast) return;
  goal.show();
  if (choices(["path"]).some(([name]) => name === goal.values.path)) return;
  const sizes = variables().filter((path) => /^(fills|layers)\.\d+\.(thickness|dry_mass)$/.test(path));
  goal.update({ path: sizes.at(-1) });
  suggestRange();
});

const about = h("span.hint", {}, "Finds the value of one input at which a result meets its target.");
const setup = h("div.setup.triple", {}, goal.element, h("div.toolbar", {}, about, h("span.gap"), primary("Solve", run)));
job.resume();

export default { element: h("div", {}, setup, job.element) };
