// One row of a form: a label, a control and a unit. `commit(value, continues)` takes what is entered.
import { byId, chooser, h, offer, words } from "./dom.js";
import { rangeFor } from "./slider.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Text that is not a plain number goes to the server as it is, which knows the units. */
const scalar = (text) => (NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : text);

function shown(value) {
  if (typeof value !== "number") return typeof value === "object" ? JSON.stringify(value) : `${value ?? ""}`;
  return value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential() : `${value}`;
}

// A column pasted from a spreadsheet may have decimal commas, so commas separate only where nothing else does.
const items = (text) => text.split(/[\n\t;]/.test(text) ? /[\n\t;]|, / : ",").map((one) => one.trim().replace(/,$/, "")).filter(Boolean);

const READERS = {
  text: (text) => text,
  list: (text, { form }) => items(text).map((one) => (form.items?.type === "string" ? one : scalar(one))),
  pairs: (text) => Object.fromEntries(text.split(/[;\n]/).map((one) => one.split(/=(.*)/).map((part) => part.trim())).map(([name, value = ""]) => [name, value])),
  json(text) {
    try {
      return JSON.parse(text);
    } catch {
      return text; // a file's name, or a slip that the server will explain
    }
  },
};
const WRITERS = {
  list: (value) => (Array.isArray(value) ? value.map(shown).join(", ") : shown(value)),
  pairs: (value) => Object.entries(value).map((pair) => pair.join("=")).join("; "),
};

function typed(node, commit) {
  const isLong = node.kind === "list" || node.kind === "json";
  const input = h(isLong ? "textarea" : "input", { spellcheck: "false", autocomplete: "off" });
  const write = (value) => (value === undefined ? "" : (WRITERS[node.kind] ?? shown)(value));
  const enter = () => {
    if (!input.dataset.typing) return;
    delete input.dataset.typing;
    const text = input.value.trim();
    commit(text ? (READERS[node.kind] ?? scalar)(text, node) : null);
  };
  input.addEventListener("input", () => (input.dataset.typing = "yes"));
  input.addEventListener("change", enter);
  input.addEventListener("blur", enter);
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    enter();
  });
  const sync = ({ given, resolved }) => {
    if (!input.dataset.typing) input.value = write(given);
    input.placeholder = write(typeof resolved === "number" ? Number(resolved.toPrecision(6)) : resolved);
  };
  return { input, sync };
}

function number(node, commit) {
  const { input, sync } = typed(node, commit);
  // The arrow keys in the field move the slider, so it need not be a stop of its own.
  const slider = h("input", { type: "range", min: 0, tabindex: -1, "aria-label": `Drag ${node.path}` });
  let [range, written, continues] = [null, undefined, false];
  const slide = () => {
    written = range.at(Number(slider.value));
    input.value = slider.ariaValueText = shown(written);
    delete input.dataset.typing;
    commit(written, continues);
    continues = true;
  };
  const release = () => {
    continues = false;
    if (![0, range?.steps].includes(Number(slider.value))) return;
    // Let go at an end, the slider takes a new range, now or when the value comes back.
    if (node.given === written) centre(node);
    written = undefined;
  };
  const centre = (around) => {
    range = rangeFor(around);
    slider.disabled = !range;
    slider.max = range?.steps ?? 1;
    slider.value = range?.start ?? 0;
  };
  slider.addEventListener("input", slide);
  slider.addEventListener("change", release);
  input.addEventListener("keydown", (event) => {
    const steps = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 }[event.key];
    if (!steps || !range || input.dataset.typing) return;
    event.preventDefault();
    slider.value = Number(slider.value) + steps;
    slide();
  });
  input.addEventListener("keyup", () => continues && release());
  return {
    input,
    slider,
    sync(latest) {
      node = latest;
      sync(node);
      if (written === undefined || node.given !== written) centre(node);
      if (node.given !== written) written = undefined;
    },
  };
}

function choice(node, commit) {
  let choices = [];
  const input = h("select", { onchange: () => commit(choices[input.selectedIndex][0] || null) });
  const sync = (latest) => {
    const value = latest.given ?? latest.resolved ?? "";
    choices = [...(node.optional || value === "" ? [["", "not set"]] : []), ...latest.choices];
    if (!choices.some(([one]) => one === value)) choices.push([value, shown(value)]);
    offer(input, choices, value);
  };
  return { input, sync };
}

function flag(node, commit) {
  const input = h("input", { type: "checkbox", onchange: () => commit(input.checked) });
  return { input, sync: ({ given, resolved }) => (input.checked = given ?? resolved ?? false) };
}

function bounds({ form = {}, unit }) {
  const names = { exclusiveMinimum: "above", minimum: "at least", exclusiveMaximum: "below", maximum: "at most" };
  const parts = Object.keys(names).filter((key) => key in form && form[key] < 1e5).map((key) => `${names[key]} ${form[key]}`);
  return parts.length ? `Must be ${parts.join(" and ")} ${unit}`.trim() + "." : "";
}

/** `pick(key)` is called when another way of giving the same thing is chosen. */
export function fieldRow(node, id, commit, pick) {
  const { input, slider, sync } = ({ number, choice, flag }[node.kind] ?? typed)(node, commit);
  const help = `${node.help} ${bounds(node)}`.trim();
  Object.assign(input, { id, name: node.path, ariaDescription: help });
  const unit = h("span.unit");
  let label = h("label", { for: id }, node.label);
  if (node.rivals) {
    label = chooser("Given as", node.rivals.map((key) => [key, words(key)]), node.steps.at(-1), pick);
    label.id = `${id}-as`;
    input.ariaLabel = node.label;
  }
  const explain = () => byId("help").replaceChildren(h("code", {}, node.path), help);
  const element = h(`div.field.${node.kind}`, { onfocusin: explain, onpointerenter: explain }, label, slider, input, unit);
  return {
    element,
    input,
    sync(latest) {
      sync(latest);
      const hasOwn = [latest.given].flat().some((one) => typeof one === "string");
      unit.textContent = hasOwn ? "" : (latest.unit ?? "");
    },
  };
}
