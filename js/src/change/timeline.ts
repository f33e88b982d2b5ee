/** The time slider under the map, with its play button. */

import { button, h, icon, setAttribute, setText, setValue, shownIf } from "../dom";
import { governed } from "../lessons/rules";
import type { Session } from "../session";
import type { Part } from "../types";

const BEAT = 600; // milliseconds for which each step is on show

export function showStep({ store }: Session, step: number): void {
  store.set(["change", "step"], step, "step");
}

export function timeline(session: Session): Part {
  const last = () => session.store.state.change?.steps?.length ?? 0;
  const now = () => session.store.state.change?.step ?? last();
  let timer: ReturnType<typeof setInterval> | undefined;
  const pause = () => {
    clearInterval(timer);
    timer = undefined;
    session.changed();
  };
  const advance = () => {
    if (now() >= last() || session.problem || !el.isConnected) pause();
    else if (session.frame?.state.change?.step === now()) showStep(session, now() + 1);
  };
  const play = button(null, () => {
    if (timer) return pause();
    if (now() >= last()) showStep(session, 0);
    timer = setInterval(advance, BEAT);
    session.changed();
  });
  const range = h("input", { type: "range", min: 0, step: 1, "aria-label": "Time" });
  range.addEventListener("input", () => {
    pause();
    showStep(session, range.valueAsNumber);
  });
  const label = h("span", "when");
  const el = h("div", "timeline", play, h("div", "track", range), label);
  const update = () => {
    const action = timer ? "Pause" : "Play";
    if (play.textContent !== action) play.replaceChildren(icon(timer ? "pause" : "play"), action);
    const text = now() ? `Step ${now()} of ${last()}` : "Start";
    setAttribute(range, "max", String(last()));
    setAttribute(range, "aria-valuetext", text);
    setValue(range, now());
    setText(label, text);
  };
  return governed(
    session,
    "time",
    shownIf(() => last() > 0, { el, update }),
  );
}
