/** Problems, progress and notices. */

import { button, h, iconButton, rebuilt, setText } from "./dom";
import type { Files } from "./files";
import { controlAt, isFree } from "./lessons/rules";
import type { Session } from "./session";
import { setAt } from "./store";
import type { Fix, Part, Problem } from "./types";

function remedies(session: Session, files: Files, problem: Problem): HTMLElement[] {
  const { store } = session;
  const { needs, longer, stopped, fixes } = problem;
  const apply = ({ changes }: Fix) =>
    store.edit((state) => {
      for (const [[part = "", ...rest], value] of changes) {
        setAt(state, [part === "targets" ? session.sources.keyOf(state) : part, ...rest], value);
      }
    });
  const allowed = fixes.filter(({ changes }) =>
    changes.every(([path]) => isFree(session, controlAt(path))),
  );
  const buttons = allowed.map((fix) => button(fix.label, () => apply(fix)));
  if (needs) buttons.push(button(`Load the ${needs}…`, () => files.choose(needs)));
  if (longer) buttons.push(button(`Search for ${longer} s`, () => session.redraw(longer)));
  if (stopped) buttons.push(button("Try again", () => session.redraw()));
  if (store.past.length) buttons.push(button("Go back", () => store.undo()));
  buttons[0]?.classList.add("ps-primary");
  return buttons;
}

export function problemPanel(session: Session, files: Files): Part {
  return rebuilt(
    h("div", { class: "problem-place", role: "alert" }),
    () => [JSON.stringify(session.problem)],
    () => {
      const { problem } = session;
      if (!problem) return [];
      const actions = h("div", "actions", ...remedies(session, files, problem));
      return [h("div", "problem", h("b", {}, problem.title), h("p", {}, problem.reason), actions)];
    },
  );
}

export function progressPanel(session: Session): Part {
  const label = h("span");
  const bar = h("progress", { "aria-label": "Progress" });
  const stop = button("Stop", () => session.stop());
  const el = h("div", "progress", label, bar, stop);
  return {
    el,
    update() {
      const { progress } = session;
      el.hidden = !progress;
      if (!progress) return;
      setText(label, `${progress.label}…`);
      stop.hidden = !session.canStop;
      if (progress.share === null) bar.removeAttribute("value");
      else bar.value = progress.share;
    },
  };
}

export function noticeBar(session: Session): Part {
  return rebuilt(
    h("div", { role: "status" }),
    () => [session.notice, session.frame?.notes.join()],
    () => {
      const { notice, frame } = session;
      const dismiss = iconButton("close", "Dismiss", () => session.say(""));
      return [
        notice &&
          h("div", notice.error ? "notice error" : "notice", h("span", {}, notice.text), dismiss),
        ...(frame?.notes ?? []).map((note) => h("div", "notice", note)),
      ];
    },
  );
}
