// Pinning a run, to compare later ones with.
import { button, h } from "../dom.js";
import { on, pin, session, settled } from "../session.js";

export function pinControl() {
  const set = button("Pin this run", () => settled().then(() => pin(session.lastGood)));
  const clear = button("Unpin", () => {
    pin(null);
    set.focus();
  });
  clear.hidden = !session.pinned;
  on("reply", () => (clear.hidden = !session.pinned));
  return h("span.buttons", {}, clear, set);
}
