/** A terrain by itself, cut into classes. */

import { modelNamed } from "../controls/model";
import type { SourceEntry } from "../sources";
import { setAt } from "../store";
import type { Choice } from "../sweep/choices";
import type { State } from "../types";
import { classifyAfresh, leaveRestToMatrix } from "./classes";
import { surfacePanel } from "./panel";

function shareChoices({ proportions }: State): Choice[] {
  return (proportions?.classes ?? []).map(({ name }, position) => ({
    name: `${position}.weight`,
    label: `Share of ${name}`,
    from: 5,
    to: 95,
    whole: false,
    get: (state) => state.proportions?.classes[position]?.weight as number | undefined,
    set(state, value) {
      setAt(state, ["proportions", "classes", position, "weight"], value);
      leaveRestToMatrix(state);
    },
  }));
}

export const SURFACE: Partial<SourceEntry> = {
  panel: surfacePanel,
  settings: () => [],
  sliders: ({ proportions }) =>
    (proportions?.classes ?? []).map(({ name }, i) => [`${i}.weight`, `${name} share`]),
  choices: ({ store }, options) => [...shareChoices(store.state), ...options],
  followModel(session, state, before) {
    const hasClasses = (name?: string) => modelNamed(session, name)?.classes.length;
    if (hasClasses(before) || hasClasses(state.terrain.model)) classifyAfresh(session, state);
  },
};
