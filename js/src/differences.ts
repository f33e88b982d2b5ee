/** How one state differs from another, in a few words. */

import { shown } from "./format";
import { hasEffect, optionValue } from "./options";
import { same, sourceOf } from "./store";
import type { Option, Setup, State } from "./types";

type Setting = [name: string, get: (state: State) => unknown];

const OTHER_SETTINGS: Setting[] = [
  ["model", ({ terrain }) => terrain.model],
  ["rung", (state) => state.null_model?.keep],
  ["step", (state) => state.change?.step],
  ["seed", ({ seed }) => seed],
];

function settingOf(option: Option): Setting {
  const word = (value: unknown) => (typeof value === "boolean" ? (value ? "on" : "off") : value);
  return [option.label.toLowerCase(), (state) => word(optionValue(state, option)) ?? "none"];
}

function terrainSettings({ terrain }: State): Setting[] {
  const keys = Object.keys(terrain).filter((key) => typeof terrain[key] === "number");
  return keys.map((key) => [key, (state) => state.terrain[key]]);
}

function targetSettings(state: State): Setting[] {
  const inWords = (value: unknown) =>
    [...new Set([value].flat())].map((v) => (typeof v === "number" ? shown(v) : v)).join("–");
  return (state.structure && !state.targets ? [] : sourceOf(state).classes).flatMap((entry, i) =>
    Object.keys(entry)
      .filter((key) => key !== "name")
      .map(
        (key): Setting => [`${entry.name} ${key}`, (s) => inWords(sourceOf(s).classes[i]?.[key])],
      ),
  );
}

export function differences(setup: Setup, state?: State, other?: State): string {
  if (!state || !other) return "";
  const options = setup.options.filter((option) => hasEffect(setup, state, option)).map(settingOf);
  const all = [...options, ...OTHER_SETTINGS, ...terrainSettings(state), ...targetSettings(state)];
  return all
    .filter(([, get]) => get(state) !== undefined && !same(get(state), get(other)))
    .map(([name, get]) => `${name} ${get(state)}`)
    .join(", ");
}
