// Uncertainty bands. While they are on, they are sampled again after each pause in editing.
import { h, notify } from "../dom.js";
import { adopt } from "../editor.js";
import { Job } from "../job.js";
import { on, refresh, session } from "../session.js";
import { trialUncertainty } from "../starters.js";
import { keep, recall } from "../storage.js";

const PAUSE = 700;
const TRIAL = "Nothing was uncertain, so trial distributions were added: replace them with your own.";

const box = h("input", { type: "checkbox", checked: recall("bands", false), onchange: toggle });
const job = new Job("bands", { ended });
let timer;

const isUncertain = () => ["inputs", "specimens", "covariance"].some((key) => Object.keys(session.given?.uncertainty?.[key] ?? {}).length);

function ended({ state, id, error }) {
  if (state === "cancelled") switchOff();
  if (error) notify(`No bands. ${error.message}`);
  if (state !== "done") return;
  session.bands = id;
  refresh();
}

function switchOff() {
  box.checked = keep("bands", false);
  clearTimeout(timer);
  job.clear();
  session.bands = null;
  refresh();
}

function toggle() {
  if (!keep("bands", box.checked)) return switchOff();
  if (isUncertain() || !session.given) return sample();
  const { inputs, samples } = trialUncertainty();
  adopt({ uncertainty: { samples, ...session.given.uncertainty, inputs } }, TRIAL);
}

function sample() {
  if (box.checked && !session.error && job.ticket?.text !== session.text) job.start("bands", { text: session.text });
}

on("settled", () => {
  if (!box.checked || session.error || job.ticket?.text === session.text) return;
  if (!isUncertain()) return switchOff();
  job.abandon();
  clearTimeout(timer);
  timer = setTimeout(sample, PAUSE);
});

export const bandsControl = [job.progress, h("label.check", {}, box, "Uncertainty bands")];
export const bandsPage = job.element;
