/** Presets, files, history and the pin. */

import { changeButton } from "./change/panel";
import { button, fixed, group, h, icon, iconButton, setAttribute, setText, shownIf } from "./dom";
import { type Files, ROLES } from "./files";
import { governed, presetOf } from "./lessons/rules";
import { chanceButton } from "./nulls/real-map";
import type { Session } from "./session";
import type { Sharing } from "./sharing";
import { same } from "./store";
import type { Part, Role } from "./types";

interface Item {
  label: string;
  about?: string;
  act(): void;
}

function menu(label: string, items: Item[], classes = ""): HTMLElement {
  const list = h("div", { class: "menu-list", hidden: true });
  const show = (open: boolean) => {
    list.hidden = !open;
    setAttribute(opener, "aria-expanded", open);
  };
  const opener = button(label, () => show(Boolean(list.hidden)), { "aria-expanded": "false" });
  opener.append(icon("down"));
  const buttons = items.map(({ label, about, act }) => {
    const choose = () => {
      show(false);
      opener.focus();
      act();
    };
    const item = button(label, choose, { "aria-label": label, "aria-description": about });
    if (about) item.append(h("small", {}, about));
    return item;
  });
  list.append(...buttons);
  const el = h("div", `menu ${classes}`, opener, list);
  // Safari does not focus a clicked button, which would close the menu before the click.
  el.addEventListener("mousedown", (event) => {
    event.preventDefault();
    opener.focus();
  });
  el.addEventListener("focusout", ({ relatedTarget }) => {
    if (!el.contains(relatedTarget as Node | null)) show(false);
  });
  el.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step && event.key !== "Escape") return;
    event.preventDefault();
    show(Boolean(step));
    const at = buttons.indexOf(event.target as HTMLButtonElement);
    (step
      ? buttons.at((Math.max(at, step < 0 ? 0 : -1) + step) % buttons.length)
      : opener
    )?.focus();
  });
  return el;
}

/** What the toolbar opens, beside its own menus. */
export interface Doors {
  lessons(): void;
  presets(): void;
  saveReport(): void;
}

export function toolbar(
  session: Session,
  files: Files,
  sharing: Sharing | null,
  doors: Doors,
): Part {
  const { store, setup } = session;
  const loads = Object.entries(ROLES)
    .filter(([role]) => role !== "clip")
    .map(([role, { label, about }]) => ({
      label,
      about,
      act: () => files.choose(role as Role),
    }));
  const exports = setup.formats.map((label) => ({ label, act: () => files.export(label) }));
  exports.unshift(
    { label: "Save report", act: doors.saveReport },
    { label: "Figure with its legend", act: () => files.exportFigure() },
  );
  exports.push({ label: "Cell values…", act: () => files.chooseCellValues() });
  const undo = iconButton("undo", "Undo", () => store.undo());
  const redo = iconButton("redo", "Redo", () => store.redo());
  const start = () => session.stepStart ?? presetOf(session)?.state ?? setup.initial;
  const outsideSteps = (el: HTMLElement) => shownIf(() => !session.step, fixed(el));
  const share = sharing ? [outsideSteps(button("Share link", () => sharing.share()))] : [];
  const reset = button("Reset", () => store.replace(start()), { class: "bare" });
  const pin = button("", () => {
    session.pinned = session.pinned ? null : session.frame;
    session.changed();
  });
  const pinning: Part = {
    el: pin,
    update() {
      // Unlike `disabled`, this leaves the keyboard's focus where it is.
      setAttribute(undo, "aria-disabled", !store.past.length);
      setAttribute(redo, "aria-disabled", !store.future.length);
      setAttribute(reset, "aria-disabled", same(store.state, start()));
      pin.disabled = !session.frame;
      setText(pin, session.pinned ? "Unpin" : "Pin to compare");
    },
  };
  return group(
    h("div", "toolbar"),
    fixed(button("Lessons", doors.lessons, { class: "primary" })),
    outsideSteps(button("Presets", doors.presets)),
    governed(session, "load", fixed(menu("Load", loads))),
    ...[undo, redo, reset].map(fixed),
    group(
      h("div", "toolbar-end"),
      governed(session, "null_test", chanceButton(session)),
      governed(session, "change", changeButton(session)),
      governed(session, "pin", pinning),
      ...share,
      fixed(menu("Export", exports, "menu-end")),
    ),
  );
}
