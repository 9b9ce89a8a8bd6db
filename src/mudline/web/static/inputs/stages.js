// Everything that is done to the ground, in one grid and in order of time.
import { button, h, notify } from "../dom.js";
import { address, isTable, valueAt } from "../schema.js";
import { change, on, session } from "../session.js";
import { Grid } from "./grid.js";
import { recordsOf } from "./paste.js";
import { ProjectForm, definitions, switchKey } from "./project-form.js";
import { put, rewrite } from "./rewrite.js";
import { editSoil } from "./soils.js";
import { BAND_DRAINS, asTyped, endOfWorks, newEmbankment, newFill } from "./starters.js";

const TABLES = {
  fills: { noun: "Fill", model: "Fill", amounts: { thickness: "thickness", level: "to level", dry_mass: "dry mass", dredged_volume: "volume" } },
  loads: { noun: "Load", model: "Load", amounts: { thickness: "thickness", level: "to level", pressure: "pressure" } },
  drains: { noun: "Drains", model: "Drains", amounts: { spacing: "spacing" } },
  vacuum: { noun: "Vacuum", model: "Vacuum", amounts: { suction: "suction" } },
  "water.changes": { noun: "Water", model: "Level", amounts: { level: "to level" } },
};
const BLANKET = { unit_weight: 19, friction_angle: 34, duration: 30 };
const YEAR = 365;
// What can be added, and the words by which a pasted line is known for it. The first to match wins.
const KINDS = {
  Fill: { table: "fills", words: /^fill$|mud|pump|dredg|slurry|lift|campaign/i, start: newFill },
  Blanket: { table: "loads", words: /blanket|sand|platform|embankment|fill/i, start: () => ({ name: "Blanket", thickness: 1, ...BLANKET }) },
  Drains: { table: "drains", words: /drain|pvd|wick/i, start: () => BAND_DRAINS },
  Surcharge: { table: "loads", words: /surcharge|preload/i, start: () => ({ name: "Surcharge", thickness: 3, ...BLANKET }), stays: YEAR },
  Vacuum: { table: "vacuum", words: /vacuum|suction/i, start: () => ({ suction: 70, duration: 14 }), stays: YEAR / 2 },
  Load: { table: "loads", words: /load|pressure|service|traffic/i, start: () => ({ pressure: 20 }) },
  Bank: { table: "loads", words: /^bank$/i, start: newEmbankment },
  Water: { table: "water.changes", words: /water/i, start: (draft) => ({ level: draft.water?.level ?? 0 }) },
};
const BY_WORDS = ["Drains", "Vacuum", "Surcharge", "Fill", "Blanket", "Bank", "Load", "Water"];
const COLUMNS = [
  { key: "kind", label: "Kind", kind: "text", width: 58, names: ["type"] },
  { key: "name", label: "Name", kind: "text", width: 76, widest: 86, names: ["stage", "description", "activity"] },
  { key: "as", label: "Given as", kind: "text", width: 88 },
  { key: "amount", label: "Amount", width: 56, names: ["value"] },
  { key: "start", label: "Start", unit: "days", width: 58, names: ["day", "date", "time", "from", "start date", "start day"] },
  { key: "duration", label: "Takes", unit: "days", width: 44, names: ["over", "ramp"] },
  { key: "until", label: "Off at", unit: "days", width: 58, names: ["off", "removed", "removal"] },
];
const LEADING = {
  fills: ["soil", "thickness", "level", "dry_mass", "dredged_volume", "void_ratio", "water_content", "solids_content", "dry_density", "bulk_density", "start", "duration"],
  loads: ["pressure", "thickness", "level", "section", "unit_weight", "start", "duration", "until"],
  vacuum: ["suction", "start", "duration", "until"],
  drains: ["spacing", "pattern", "diameter", "width", "thickness", "depth", "tip_level", "start"],
};

const modelOf = (table) => definitions[TABLES[table].model];
const unitOf = ({ unit, anyOf }) => unit ?? anyOf?.find((one) => one.unit)?.unit ?? "";
// Under headings, a pasted table may give any key of any stage.
const OTHER_COLUMNS = Object.keys(TABLES).flatMap((table) => Object.entries(modelOf(table).properties))
  .map(([key, schema]) => ({ key, label: key.replaceAll("_", " "), unit: unitOf(schema), kind: ["soil", "pattern", "at"].includes(key) ? "text" : "amount" }));

let selected;
let picked = {}; // by stage, the way of giving its amount that is chosen but not yet typed
on("opened", () => ([selected, picked] = [undefined, {}]));

/** Each stage of a project's keys. Drains may be one table, or a list of them. */
function stagesOf(keys) {
  return Object.keys(TABLES).flatMap((table) => {
    const [steps, held] = [table.split("."), valueAt(keys, table.split("."))];
    const entries = Array.isArray(held) ? held.map((given, index) => [[...steps, `${index}`], given, index]) : held ? [[steps, held, 0]] : [];
    return entries.filter(([, given]) => isTable(given)).map(([own, given, index]) => ({ table, steps: own, id: own.join("."), given, label: `${TABLES[table].noun} ${index + 1}` }));
  });
}

function inOrder() {
  const start = ({ steps, given }) => (typeof given.start === "number" ? given.start : given.start === undefined ? 0 : (valueAt(session.resolved, steps)?.start ?? Infinity));
  const isAtOnce = ({ given }) => !given.duration;
  return stagesOf(session.given).sort((a, b) => start(a) - start(b) || isAtOnce(b) - isAtOnce(a));
}

const amountKey = ({ id, table, given }) => picked[id] ?? Object.keys(TABLES[table].amounts).find((key) => key in given) ?? (given.section || given.section_pressure || given.top_up ? undefined : Object.keys(TABLES[table].amounts)[0]);

/** A section is edited in the form below. The grid gives its greatest thickness. */
function heightOf(steps) {
  const corners = valueAt(session.resolved, [...steps, "section"]);
  return corners && { kind: "fixed", given: `${Number(Math.max(...corners.map(([, thickness]) => thickness)).toFixed(2))} m` };
}

function rowOf(stage) {
  const { id, table, steps, given, label } = stage;
  const [{ noun, amounts }, { properties }, as] = [TABLES[table], modelOf(table), amountKey(stage)];
  const cell = (key, kind = "amount") => {
    const commit = (value) => change({ [address([...steps, key])]: value });
    return key in properties ? { kind, path: `${id}.${key}`, given: given[key], commit } : undefined;
  };
  const pick = (key) => {
    picked[id] = switchKey(steps, as, key) ? undefined : key;
    draw();
  };
  if (picked[id] in given) delete picked[id];
  const cells = {
    kind: { kind: "fixed", given: given.section ? "Bank" : table === "loads" && given.unit_weight ? "Blanket" : noun },
    name: cell("name", "text") && { ...cell("name", "text"), resolved: label },
    as: as && Object.keys(amounts).length > 1 ? { kind: "choice", given: as, choices: Object.entries(amounts), commit: pick } : { kind: "fixed", given: amounts[as] ?? (given.top_up ? "top-up" : "section") },
    amount: as ? { ...cell(as), unit: unitOf(properties[as]) } : heightOf(steps),
    start: { ...cell("start"), resolved: 0 },
    duration: cell("duration"),
    until: cell("until"),
  };
  return { id, label, cells };
}

/** Returns the new stage's path. */
function append(draft, table, entry) {
  if (table === "drains" && !draft.drains) return (draft.drains = entry) && "drains";
  if (table === "water.changes") draft.water ??= { level: entry.level };
  const [holder, key] = table === "water.changes" ? [draft.water, "changes"] : [draft, table];
  holder[key] = [holder[key] ?? [], entry].flat();
  return `${table}.${holder[key].length - 1}`;
}

function add(kind) {
  rewrite((draft) => {
    const [{ table, start, stays }, day] = [KINDS[kind], endOfWorks()];
    const entry = { ...start(draft), start: asTyped(day) };
    if (stays) entry.until = asTyped(Math.ceil(day + entry.duration + stays));
    if (stagesOf(draft).some(({ given }) => entry.name && given.name === entry.name)) entry.name += ` ${draft.loads.length + 1}`;
    selected = append(draft, table, entry);
  });
}

/** By the line's Kind, or else by which amount it gives, or else by the words of its name. */
function kindOf(record) {
  const byWords = (text) => text && BY_WORDS.find((kind) => KINDS[kind].words.test(text));
  const byKey = Object.entries({ spacing: "Drains", suction: "Vacuum", pressure: "Load", soil: "Fill" }).find(([key]) => record[key] != null || record.as === key);
  return byWords(record.kind) || byKey?.[1] || byWords(record.name);
}

/** Returns the keys that this kind of stage does not have. */
function fillIn(entry, table, { kind, as, amount, ...values }) {
  const { amounts } = TABLES[table];
  const named = Object.keys(amounts).find((key) => [key, amounts[key]].includes(as?.toLowerCase()));
  if (as && !named) return [as];
  if (amount != null) values[named ?? Object.keys(amounts).find((key) => key in entry) ?? Object.keys(amounts)[0]] = amount;
  const fits = (key) => key in modelOf(table).properties;
  for (const key of Object.keys(values).filter(fits)) if (values[key] !== null || COLUMNS.some((one) => one.key === key)) put(entry, key, values[key], modelOf(table));
  return Object.keys(values).filter((key) => !fits(key) && values[key] !== null && key !== "name");
}

/** A new stage from a pasted line. It takes from the usual one only what the grid has no column for. */
function pastedStage(draft, kind) {
  const { name, duration, ...usual } = KINDS[kind].start(draft);
  return structuredClone(usual);
}

function paste(cells, row, column) {
  const { records, isHeaded, remarks } = recordsOf(cells, [...COLUMNS, ...OTHER_COLUMNS], COLUMNS.slice(column));
  const isWhole = isHeaded && records.some((record) => record.kind || record.name);
  const under = isWhole ? [] : inOrder().slice(isHeaded ? 0 : row);
  const unknown = records.findIndex((record, at) => !under[at] && !kindOf(record));
  if (unknown >= 0) return notify(`Nothing was pasted, since line ${unknown + 1} does not say what kind of stage it is. Give it a Kind: ${Object.keys(KINDS).join(", ")}.`);
  rewrite((draft) => {
    const replaced = under.filter((stage, at) => records[at]?.kind && KINDS[kindOf(records[at])]?.table !== stage.table);
    for (const { steps } of isWhole ? stagesOf(draft) : replaced) valueAt(draft, steps.slice(0, -1))[steps.at(-1)] = null;
    let next = isWhole ? 0 : endOfWorks();
    for (const [at, record] of records.entries()) {
      const kept = !replaced.includes(under[at]) && under[at];
      const table = kept ? kept.table : KINDS[kindOf(record) ?? "Load"].table;
      const entry = kept ? valueAt(draft, kept.steps) : pastedStage(draft, kindOf(record) ?? "Load");
      const left = fillIn(entry, table, record);
      if (left.length) remarks.push(`Line ${at + 1} is a kind of stage that has no ${left.join(" or ")}.`);
      if (kept) continue;
      if (entry.start === undefined && next === undefined) remarks.push(`Line ${at + 1} has no start: give it one.`);
      else entry.start ??= asTyped(next);
      next = daysAfter(entry);
      append(draft, table, entry);
    }
    for (const [holder, key] of [[draft, "fills"], [draft, "loads"], [draft, "drains"], [draft, "vacuum"], [draft.water ?? {}, "changes"]]) {
      if (Array.isArray(holder[key])) holder[key] = holder[key].filter(Boolean);
    }
    const usual = "New stages take the usual soil, unit weight and drain size unless the table gives them: check each.";
    notify([`${isWhole ? "Replaced the stages with" : "Pasted"} ${records.length} stages.`, ...remarks, usual, "Undo takes it back."].join(" "));
  });
}

/** When a pasted stage ends, if its times are in days, weeks, months, years or dates. */
function daysAfter({ start = 0, duration = 0 }) {
  const days = (value) => {
    const [, number, unit] = /^([\d.]+) *(d|w|mo|y)?[a-z]*$/i.exec(value) ?? [];
    const sinceStart = (Date.parse(value) - Date.parse(session.given.analysis?.start_date)) / 86_400_000;
    return number ? number * { d: 1, w: 7, mo: 365.25 / 12, y: 365.25 }[unit?.toLowerCase() ?? (/[a-z]/i.test(value) ? "" : "d")] : sinceStart;
  };
  const end = Math.ceil(days(start) + days(duration));
  return Number.isFinite(end) ? end : undefined;
}

function select(id) {
  if (selected === id) return;
  selected = id;
  draw();
}

/** A section leads only the loads that have one. */
function layout(steps) {
  const leading = steps.length < 3 && LEADING[steps[0]];
  return leading && { leading: leading.filter((key) => key !== "section" || valueAt(session.given, steps)?.section) };
}

const grid = new Grid("Stages", { select, paste, remove: (id) => change({ [id]: null }) });
const details = new ProjectForm("stage", layout);
const toSoil = button("", () => editSoil(toSoil.value), { class: "quiet" });

function draw() {
  const stages = inOrder();
  const stage = stages.find(({ id }) => id === selected) ?? stages[0];
  Object.assign(toSoil, { hidden: !stage?.given.soil, value: stage?.given.soil, textContent: `More about "${stage?.given.soil}"` });
  const cell = grid.show({ columns: COLUMNS, rows: stages.map(rowOf), selected: stage?.id, error: session.error });
  return details.showPaths(stage ? [stage.steps] : []) ?? cell;
}

function reveal(steps) {
  selected = stagesOf(session.given).find(({ id }) => `${steps.join(".")}.`.startsWith(`${id}.`))?.id ?? selected;
}

const hint = h("p.hint", {}, "In order of time. Paste cells, or a whole table with its headings.");
const tools = h("div.adder", {}, Object.keys(KINDS).map((kind) => button(`+ ${kind}`, () => add(kind))));
const element = h("div", { tabindex: -1, onpaste: (event) => grid.rows.length || grid.take(event) }, hint, grid.element, tools, details.element, toSoil);

export default { keys: Object.keys(TABLES), element, draw, reveal };
