/** The share of each class of a surface. */

import { addClass, classPanel } from "../controls/classes";
import { checkbox, named, slider, words } from "../controls/fields";
import { button, fixed, group, h, keyed, shownIf } from "../dom";
import { isFree } from "../lessons/rules";
import type { Session } from "../session";
import type { Part, Source } from "../types";
import { leaveRestToMatrix } from "./classes";

function editClasses(session: Session, change: (source: Source) => void, gesture = ""): void {
  if (session.look.layer === "terrain") session.look.layer = "flat"; // or the change could not be seen
  session.store.edit((state) => {
    change(session.sources.partOf(state));
    leaveRestToMatrix(state);
  }, gesture);
}

function weightControl(session: Session, position: number): Part {
  const name = `${position}.weight`;
  const entry = () => session.store.state.proportions?.classes[position];
  const span = () => session.step?.spans[name] ?? [0, 100];
  const set = (weight: number | null) =>
    editClasses(session, ({ classes }) => Object.assign(classes[position] ?? {}, { weight }), name);
  const part = keyed(
    h("div"),
    () => [JSON.stringify([entry()?.name, span()])],
    () => {
      const limits = { min: span()[0], end: span()[1], step: 0.5 };
      const value = { get: () => Number(entry()?.weight), set };
      return slider(`Share of ${entry()?.name}`, limits, ["", ""], value);
    },
  );
  const unit = words("hint aside", () =>
    session.store.state.proportions?.exact
      ? "per cent of the cells"
      : "per cent of the range of values",
  );
  return group(h("div"), named(session, name, group(h("div"), part, unit)));
}

function proportionControls(session: Session): Part {
  const add = () => addClass(session, { weight: 10 }, leaveRestToMatrix);
  const exact = checkbox("Exact shares of the cells", {
    get: () => session.store.state.proportions?.exact ?? true,
    set: (on) => editClasses(session, (source) => Object.assign(source, { exact: on })),
  });
  const about =
    "The classes take the terrain from its lowest values up, and the matrix gets the rest. " +
    "Without exact shares, they divide the range of its values instead.";
  return group(
    h("div", "whole"),
    shownIf(
      () => isFree(session, "classes"),
      group(h("div", "stack"), fixed(button("Add class", add)), exact),
    ),
    fixed(h("div", "hint aside", about)),
  );
}

export function surfacePanel(session: Session): Part {
  return classPanel(session, {
    ofClass: (position) => [weightControl(session, position)],
    ofWhole: [proportionControls(session)],
    tidy: leaveRestToMatrix,
  });
}
