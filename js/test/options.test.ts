import { deepEqual, equal, ok } from "node:assert/strict";
import { test } from "node:test";
import { hasEffect, optionValue, setOption } from "../src/options";
import type { State } from "../src/types";
import { change, nullMap, OPTIONS, SETUP, SOURCES, stripes, surface, targets } from "./examples";

const { least, most, solid, spread } = OPTIONS;

function effective(state: State): string[] {
  return SETUP.options.filter((each) => hasEffect(SOURCES, state, each)).map(({ name }) => name);
}

test("an option that a state lacks has its default", () => {
  deepEqual(
    [least, most, solid].map((each) => optionValue(targets(), each)),
    [2, null, false],
  );
});

test("the widest gap is never less than the least, whichever is set", () => {
  const state = targets();
  setOption(state, SETUP.options, least, 3);
  ok(!("max_distance" in state.placement));
  setOption(state, SETUP.options, most, 1);
  equal(state.placement.max_distance, 3);
  setOption(state, SETUP.options, least, 5);
  equal(state.placement.max_distance, 5);
  setOption(state, SETUP.options, least, 1);
  equal(state.placement.max_distance, 5);
});

test("the parameter of a spread goes with its spread", () => {
  const state = { ...targets(), spread_sigma: 0.4, spread_exponent: 2 };
  setOption(state, SETUP.options, spread, "power_law");
  deepEqual([state.spread_sigma, state.spread_exponent], [undefined, 2]);
});

test("an option has an effect where Python lists it", () => {
  equal(effective(targets()).length, SETUP.options.length);
  deepEqual(effective(surface()), ["connectivity", "invert_terrain"]);
  deepEqual(effective(nullMap("areas")), ["terrain_dependency", "invert_terrain"]);
});

test("the options of the terrain need one that is in use", () => {
  const terrain = { sha256: "0" };
  deepEqual([effective(nullMap("amount")), effective(change())], [[], []]);
  deepEqual(effective({ ...change(), terrain }), ["terrain_dependency", "invert_terrain"]);
  deepEqual(effective(stripes()), ["solid"]);
  deepEqual(effective({ ...stripes(), terrain }), ["solid", "invert_terrain"]);
});
