/** The two settings that go with a target on PC: how far animals get, and how many of them do. */

import { type Limits, numberBox } from "../controls/fields";
import { fixed, group, h, setAttribute } from "../dom";
import type { Session } from "../session";
import { setAt } from "../store";
import type { Index, Part, Setup, State } from "../types";
import { inUnit, scaled } from "../units";

type Setting = keyof Setup["usualDispersal"];

/** Give a class the usual settings, or take its settings away. */
export function setDispersal(
  { setup, sources }: Session,
  state: State,
  position: number,
  on: boolean,
): void {
  for (const [key, usual] of Object.entries(setup.usualDispersal)) {
    setAt(state, [sources.keyOf(state), "classes", position, key], on ? usual : null);
  }
}

export function dispersalControls(session: Session, position: number): Part {
  const { store, setup } = session;
  const entry = () => store.source.classes[position];
  const distance = setup.indices.find(({ quantity }) => quantity === "distance") as Index;
  const inCells = (value: number | string) => {
    const { bounds, factor } = inUnit(distance, [value, null], session.frame);
    return scaled(bounds, 1 / factor)[0];
  };
  const box = (key: Setting, limits: Limits): Part => {
    const part = numberBox("", limits, {
      get: () => inCells((entry()?.[key] ?? setup.usualDispersal[key]) as number | string),
      set: (value) => store.set([store.sourceKey, "classes", position, key], value),
    });
    const update = () => {
      part.update();
      setAttribute(part.el, "aria-label", `${entry()?.name} ${key.replace("_", " ")}`);
    };
    return { el: part.el, update };
  };
  const line = (label: string, setting: Part) =>
    group(h("div", "line values"), fixed(h("span", "unit", label)), setting);
  return group(
    h("div", "dispersal"),
    line("Dispersal distance, in cells", box("dispersal_distance", { min: 0.01 })),
    line("Chance of crossing it", box("dispersal_probability", { min: 0.001, max: 0.999 })),
  );
}
