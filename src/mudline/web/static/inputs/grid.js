// A grid of cells that is typed in as a spreadsheet is, and takes a paste from one.
import { button, fill, h } from "../dom.js";
import { control } from "../fields.js";
import { cellsOf } from "./paste.js";

const [LETTER, WIDEST] = [7.4, 128]; // px

/** A number that is cut short would read as another. */
function widthOf({ kind, given = "", unit = "" } = {}, widest = WIDEST) {
  if (kind !== "amount" && kind !== "text") return 0;
  const letters = `${given}${typeof given === "number" ? unit : ""}`.length;
  return Math.min(Math.ceil((kind === "text" ? 0.88 : 1) * LETTER * letters) + 8, widest);
}

export class Grid {
  /** `select(id)` and `remove(id)` take a row's id. `paste(cells, row, column)` takes where the cursor is. */
  constructor(name, { select, remove, paste }) {
    Object.assign(this, { name, select, remove, paste, cells: new Map() });
    this.table = h("table.grid", { "aria-label": name, onkeydown: (event) => this.walk(event), onpaste: (event) => this.take(event) });
    this.element = h("div.scroller", {}, this.table);
  }

  /**
   * A column has a `key`, `label`, `unit`, `width` and perhaps `widest`. A row has an `id`, a `label` and its `cells` by key.
   * A cell is a field of a form, with its own `commit(value)`. Returns the cell that `error` belongs to.
   */
  show({ columns: narrowest, rows, selected, error }) {
    const columns = narrowest.map((column) => ({ ...column, width: Math.max(column.width, ...rows.map((row) => widthOf(row.cells[column.key], column.widest))) }));
    const shape = JSON.stringify([columns, rows.map((row) => [row.id, row.label, columns.map(({ key }) => row.cells[key]?.kind)])]);
    Object.assign(this, { columns, rows });
    if (shape !== this.shape) this.build();
    this.shape = shape;
    let faulty;
    for (const [index, row] of rows.entries()) {
      this.table.tBodies[0].rows[index].ariaSelected = row.id === selected;
      for (const { key } of columns.filter(({ key }) => row.cells[key])) {
        const [cell, { input, sync, unit }] = [row.cells[key], this.cells.get(`${row.id} ${key}`)];
        sync(cell);
        unit.textContent = typeof cell.given === "string" ? "" : (cell.unit ?? "");
        input.ariaInvalid = cell.path && cell.path === error?.key ? "true" : null;
        if (input.ariaInvalid) faulty ??= input;
      }
    }
    return faulty;
  }

  /** What is half typed when the rows change stays half typed, in the same cell. */
  build() {
    const old = [...this.cells].find(([, { input }]) => input === document.activeElement);
    const typing = old?.[1].input.dataset.typing;
    if (old) delete old[1].input.dataset.typing;
    this.cells = new Map();
    const heading = ({ label, unit, width, help }) => {
      const cell = h("th", { title: help }, label, h("small", {}, unit));
      cell.style.width = `${width}px`;
      return cell;
    };
    this.table.style.minWidth = `${this.columns.reduce((sum, { width }) => sum + width, 22)}px`;
    fill(this.table, h("thead", {}, h("tr", {}, this.columns.map(heading), h("td.end"))), h("tbody", {}, this.rows.map((row) => this.drawRow(row))));
    const input = old && this.cells.get(old[0])?.input;
    input?.focus({ preventScroll: true });
    if (!input || !typing) return;
    input.value = old[1].input.value;
    input.dataset.typing = typing;
  }

  drawRow({ id, label, cells }) {
    const draw = (column, at) => {
      if (!cells[column.key]) return h("td.none");
      const commit = (value) => this.rows.find((row) => row.id === id).cells[column.key].commit(value);
      const part = { ...control(cells[column.key], commit), unit: h("span.unit") };
      Object.assign(part.input, { ariaLabel: `${label}: ${column.name ?? column.label}`, onfocus: () => part.input.select?.() });
      part.input.dataset.column = at;
      if (column.suggestions) part.input.setAttribute("list", column.suggestions);
      this.cells.set(`${id} ${column.key}`, part);
      return h(`td.${cells[column.key].kind}`, {}, h("div", {}, part.input, part.unit));
    };
    const remove = button("×", () => this.remove(id), { class: "quiet", "aria-label": `Remove ${label}`, title: "Remove" });
    return h("tr", { onfocusin: ({ target }) => target !== remove && this.select(id) }, this.columns.map(draw), h("td.end", {}, remove));
  }

  position({ target }) {
    return [target.closest("tr").sectionRowIndex, Number(target.dataset.column ?? 0)];
  }

  walk(event) {
    const step = { ArrowDown: 1, Enter: 1, ArrowUp: -1 }[event.key];
    if (!step || !event.target.matches("input")) return;
    const [row, column] = this.position(event);
    event.preventDefault();
    this.cells.get(`${this.rows[row + step]?.id} ${this.columns[column].key}`)?.input.focus();
  }

  take(event) {
    const cells = cellsOf(event.clipboardData.getData("text/plain"));
    if (cells.flat().length < 2) return;
    event.preventDefault();
    delete event.target.dataset.typing;
    this.paste(cells, ...this.position(event));
  }
}
