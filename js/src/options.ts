/** The options that Python declares: their values in a state. */

import type { Sources } from "./sources";
import { setAt, valueAt } from "./store";
import type { Option, OptionValue, State } from "./types";

/** A state may lack an option that is at its default. */
export function optionValue(state: State, option: Option): OptionValue {
  return (valueAt(state, option.path) ?? option.default) as OptionValue;
}

/** The options that are a parameter of one spread, each with that spread. */
export const SPREAD_PARAMETERS: Record<string, string> = {
  spread_sigma: "lognormal",
  spread_exponent: "power_law",
};

/** Whether the source uses it. One that is about the terrain also needs a terrain in use. */
export function hasEffect(sources: Sources, state: State, { name, path }: Option): boolean {
  const needsTerrain = path[0] === "terrain" || name === "terrain_dependency";
  const applies = sources.kindOf(state).options.includes(name);
  return applies && (!needsTerrain || sources.usesTerrain(state));
}

/** Set one of the options. It, and those that may not be less than it, are raised if need be. */
export function setOption(state: State, all: Option[], option: Option, value: OptionValue): void {
  const lower = all.find(({ name }) => name === option.atLeast);
  const least = lower && optionValue(state, lower);
  const isTooLow = typeof value === "number" && typeof least === "number" && value < least;
  setAt(state, option.path, isTooLow ? least : value);
  if (option.name === "spread") {
    // The parameter of another spread has no control, so nobody could remove it.
    for (const [name, spread] of Object.entries(SPREAD_PARAMETERS)) {
      if (spread !== value) setAt(state, [name], null);
    }
  }
  for (const higher of all.filter(({ atLeast }) => atLeast === option.name)) {
    const now = optionValue(state, higher);
    if (now !== null) setOption(state, all, higher, now);
  }
}
