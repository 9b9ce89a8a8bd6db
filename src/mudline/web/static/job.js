// A piece of long work on the server: its progress, a way to cancel it, and its page once it is done.
import { call, download } from "./api.js";
import { button, fill, h } from "./dom.js";
import { showPage } from "./page.js";
import { on, session } from "./session.js";
import { keep, recall } from "./storage.js";

const UNDER_WAY = ["waiting", "running"];

export class Job {
  /** `actions(use)` makes the buttons that carry a result further; `ended(reply)` hears how it went. */
  constructor(name, { actions = () => [], ended = () => {} } = {}) {
    Object.assign(this, { name, actions, ended, ticket: null });
    this.meter = h("progress", { "aria-label": "Progress" });
    this.count = h("span");
    this.progress = h("div.progress", { hidden: true }, this.meter, this.count, button("Cancel", () => this.cancel()));
    this.message = h("p.problem", { role: "alert" });
    this.stale = h("p.stale", { hidden: true }, "The project has changed since this was worked out.");
    this.tools = h("div.toolbar");
    this.page = h("article.page");
    this.element = h("div.job", {}, this.progress, this.message, this.stale, this.tools, this.page);
    on("settled", () => this.markStale());
  }

  /** Take up the job that was showing before a reload. */
  resume() {
    const ticket = recall(`job.${this.name}`);
    if (ticket) this.follow((this.ticket = ticket), { state: "waiting" });
  }

  async start(path, body) {
    this.abandon();
    const ticket = (this.ticket = { text: body.text, path });
    this.showProgress({});
    const reply = await call(path, body);
    ticket.id = reply.id;
    if (this.ticket !== ticket) return this.stop(ticket);
    if (reply.id) keep(`job.${this.name}`, ticket);
    await this.follow(ticket, reply);
  }

  async follow(ticket, reply) {
    while (UNDER_WAY.includes(reply.state)) {
      this.showProgress(reply);
      reply = await call(`jobs/${ticket.id}`);
      if (this.ticket !== ticket) return;
    }
    ticket.isOver = true;
    this.progress.hidden = true;
    if (reply.state === "done") this.showResult(ticket, reply);
    else if (this.shown) this.page.classList.add("old");
    this.message.textContent = reply.error?.message ?? "";
    this.ended(reply, ticket);
  }

  showProgress({ state, done, total }) {
    this.progress.hidden = false;
    this.message.textContent = "";
    if (total) Object.assign(this.meter, { max: total, value: done });
    else this.meter.removeAttribute("value");
    this.count.textContent = total ? `${Math.floor((100 * done) / total)} %` : state === "waiting" ? "Waiting…" : "Working…";
  }

  showResult(ticket, { page, use }) {
    this.shown = ticket;
    this.page.classList.remove("old");
    showPage(this.page, page);
    const saver = (label, file) => button(label, () => download(`${this.name}-${file}`, `jobs/${ticket.id}/${file}`));
    fill(this.tools, this.actions(use), h("span.gap"), saver("Report", "report.html"), saver("All files", "files.zip"));
    this.markStale();
  }

  markStale() {
    this.stale.hidden = !this.shown?.text || this.shown.text === session.text;
  }

  stop(ticket) {
    if (ticket?.id && !ticket.isOver) call(`jobs/${ticket.id}`, null, { method: "DELETE" });
  }

  abandon() {
    this.stop(this.ticket);
    this.ticket = null;
    this.progress.hidden = true;
  }

  cancel() {
    this.abandon();
    keep(`job.${this.name}`, this.shown);
    this.ended({ state: "cancelled" });
  }

  clear() {
    this.abandon();
    this.shown = keep(`job.${this.name}`, null);
    for (const part of [this.message, this.tools, this.page]) fill(part);
    this.markStale();
  }
}
