/** The options that Python declares: their values in a state. */

import { heldMap, setAt, valueAt } from "./store";
import type { Option, OptionValue, Rung, Setup, State } from "./types";

/** A state may lack an option that is at its default. */
export function optionValue(state: State, option: Option): OptionValue {
  return (valueAt(state, option.path) ?? option.default) as OptionValue;
}

/** The options that are a parameter of one spread, each with that spread. */
export const SPREAD_PARAMETERS: Record<string, string> = {
  spread_sigma: "lognormal",
  spread_exponent: "power_law",
};

export function rungOf({ rungs }: Setup, state?: State): Rung | undefined {
  return rungs.find(({ name }) => name === state?.null_model?.keep);
}

/** Some null maps are made without a terrain, and a change has one only if it is given. */
export function usesTerrain(setup: Setup, state: State): boolean {
  if (state.change) return "model" in state.terrain || "sha256" in state.terrain;
  return rungOf(setup, state)?.isGrown ?? true;
}

/** Where a terrain is classified, no patch is grown, and most options do nothing. */
export function hasEffect(setup: Setup, state: State, option: Option): boolean {
  if (heldMap(state)) return option.forNulls && usesTerrain(setup, state);
  return !(option.needsGrowth && state.proportions);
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
