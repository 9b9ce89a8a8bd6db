// Dragging a number, in the terms in which it was written: "150 mm" stays in mm, and a date stays a date.
import { h } from "./dom.js";

const STEPS = 200;
const DAY = 86_400_000;
const USUAL = { kPa: 100, days: 730, m: 5, "%": 60 }; // how far to reach from zero
const DATE = /^\d{4}-\d\d-\d\d$/;
const WITH_UNIT = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([^\d\s.,:/-].*)$/i;

const tidy = (value, figures = 10) => Number(value.toPrecision(figures));

/** How to read and write a value as one number; null if it is not one. `size` is its unit in Mudline's. */
function notation(value, resolved) {
  if (typeof value === "number") return { number: value, size: 1, write: (number) => number };
  if (DATE.test(value) && Date.parse(value)) {
    const write = (days) => new Date(days * DAY).toISOString().slice(0, 10);
    return { number: Date.parse(value) / DAY, isDate: true, write, first: Date.parse(value) / DAY - (resolved ?? 365) };
  }
  const [, digits, unit] = WITH_UNIT.exec(value) ?? [];
  if (!unit) return null;
  return { number: Number(digits), size: resolved / digits || 1, write: (number) => `${number} ${unit}` };
}

/** A range round a field's value: `at(position)` is a value to write, for positions from 0 to `steps`. */
function rangeFor(node) {
  const written = notation(node.given ?? node.resolved, node.resolved);
  if (!written) return null;
  const { number, write } = written;
  if (written.isDate) return linear(number, Math.max(number - 365, Math.ceil(written.first)), number + 365, 1, write);
  const { form, unit } = node;
  const [least, most] = [form.minimum ?? form.exclusiveMinimum ?? -Infinity, form.maximum ?? form.exclusiveMaximum ?? Infinity]
    .map((bound) => bound / written.size);
  if (!(number >= least && number <= most)) return null;
  if (unit === "m/day" && number > 0) {
    const at = (position) => write(tidy(number * 10 ** ((4 * position) / STEPS - 2), 3));
    return { steps: STEPS, start: STEPS / 2, at };
  }
  const isLevel = unit === "m" && least < 0;
  const reach = Math.max(Math.abs(number), isLevel ? 2 : 0) || Math.min(USUAL[unit] ?? 1, most - least);
  const step = Math.max(roundStep(reach / (STEPS / 2)), form.type === "integer" ? 1 : 0);
  const low = Math.max(number - reach, least + ("exclusiveMinimum" in form ? step / 2 : 0));
  const high = Math.min(number + reach, most - ("exclusiveMaximum" in form ? step / 2 : 0));
  return linear(number, low, high, step, write);
}

function roundStep(size) {
  const decade = 10 ** Math.floor(Math.log10(size) + 1e-9);
  return decade * [5, 2, 1].find((one) => one * decade <= size * (1 + 1e-9));
}

/** Round values, but for the starting one, so that a slider put back gives the number it had. */
function linear(number, low, high, step, write) {
  const first = Math.ceil(low / step - 1e-9);
  const steps = Math.floor(high / step + 1e-9) - first;
  const start = Math.max(0, Math.min(steps, Math.round(number / step) - first));
  return { steps, start, at: (position) => write(position === start ? number : tidy((first + position) * step)) };
}

export class Slider {
  /** `moved(value, continues)` takes each value; `continues` is false for the first of a drag. */
  constructor(path, moved) {
    Object.assign(this, { moved, range: null, written: undefined, continues: false });
    const listeners = { oninput: () => this.slide(), onchange: () => this.release() };
    this.element = h("input", { type: "range", min: 0, "aria-label": `Drag ${path}`, ...listeners });
  }

  /** Keep up with a field. Its range is set afresh only for a value that the slider did not write. */
  follow(node) {
    this.node = node;
    if (this.written !== undefined && node.given === this.written) return;
    this.written = undefined;
    this.range = rangeFor(node);
    Object.assign(this.element, { disabled: !this.range, max: this.range?.steps ?? 1 });
    this.element.value = this.range?.start ?? 0;
    this.element.ariaValueText = node.given ?? node.resolved;
  }

  step(count) {
    if (!this.range) return;
    this.element.value = Number(this.element.value) + count;
    this.slide();
  }

  slide() {
    this.element.ariaValueText = this.written = this.range.at(Number(this.element.value));
    this.moved(this.written, this.continues);
    this.continues = true;
  }

  /** Let go at an end, it takes a new range, now or when the value comes back. */
  release() {
    const isAtAnEnd = this.continues && [0, this.range?.steps].includes(Number(this.element.value));
    this.continues = false;
    if (!isAtAnEnd) return;
    const isBack = this.node.given === this.written;
    this.written = undefined;
    if (isBack) this.follow(this.node);
  }
}
