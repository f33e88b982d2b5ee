/** A teacher's preset: its instructions, and the controls that it hides or locks. */

import { h, rebuilt } from "./dom";
import type { Session } from "./session";
import type { Part, Path, Preset } from "./types";

export function lessonOf({ setup, store }: Session): Preset | undefined {
  return setup.presets.find(({ name }) => name === store.state.preset);
}

export function isFree(session: Session, control: string): boolean {
  const { hidden = [], locked = [] } = lessonOf(session) ?? {};
  return !hidden.includes(control) && !locked.includes(control);
}

/** The control that sets this part of the state. */
export function controlAt(path: Path): string {
  return path.slice(path[1] === "classes" ? 2 : 1).join(".");
}

/** The part, unless the lesson hides this control; and disabled if it locks it. */
export function governed(session: Session, control: string, part: Part): Part {
  const el = h("fieldset", "governed", part.el);
  return {
    el,
    update() {
      el.toggleAttribute("hidden", lessonOf(session)?.hidden.includes(control) ?? false);
      if (el.disabled === isFree(session, control)) {
        el.title = el.toggleAttribute("disabled") ? "Fixed for this exercise" : "";
      }
      part.update();
    },
  };
}

export function instructions(session: Session): Part {
  return rebuilt(
    h("div"),
    () => [lessonOf(session)],
    () => {
      const lesson = lessonOf(session);
      if (!lesson?.instructions) return [];
      const paragraphs = lesson.instructions.split(/\n+/).map((text) => h("p", {}, text));
      const attributes = { class: "lesson", "aria-label": "Instructions" };
      return [h("section", attributes, h("b", {}, lesson.name), ...paragraphs)];
    },
  );
}
