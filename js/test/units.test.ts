import { deepEqual, equal, ok } from "node:assert/strict";
import { test } from "node:test";
import { factorOf, hasUnits, inUnit, scaled, wholeWithin, written } from "../src/units";
import { gridOf, HECTARES, INDICES, METRES, PER_CENT } from "./examples";

const SQUARE = gridOf([30, 30]);

function read(low: number | string, high: number | string | null) {
  const { bounds, unit } = inUnit(INDICES.LPI, [low, high], SQUARE);
  return [...bounds, unit?.name];
}

test("a cell of 30 m is 0.09 ha, and one in 10,000 is 0.01%", () => {
  ok(Math.abs((factorOf(HECTARES, SQUARE) ?? 0) - 0.09) < 1e-15);
  deepEqual(
    [METRES, PER_CENT, null].map((unit) => factorOf(unit, SQUARE)),
    [30, 0.01, 1],
  );
});

test("a length needs square cells, and an area needs cells of a known size", () => {
  equal(factorOf(METRES, gridOf([20, 50])), null);
  equal(factorOf(HECTARES, gridOf([20, 50])), 0.1);
  deepEqual([factorOf(HECTARES, gridOf(null)), factorOf(PER_CENT, null)], [null, null]);
});

test("a range is read in the first unit that it names, however that is spelt", () => {
  deepEqual(read(5, 9), [5, 9, undefined]);
  deepEqual(read("1e1 Hectares", null), [10, null, "ha"]);
  deepEqual(read("50ha", "2 km^2"), [50, 200, "ha"]);
  deepEqual(read(100, "1 km²"), [0.09, 1, "km²"]);
});

test("a range is written with its unit, and scaled without stray digits", () => {
  deepEqual(written([5, null], HECTARES), ["5 ha", null]);
  deepEqual(written([5, 6], PER_CENT), ["5%", "6%"]);
  deepEqual(scaled([3, null], 0.1), [0.3, null]);
});

test("a range without a whole number stands for the nearest", () => {
  deepEqual(
    [wholeWithin([1.2, 3.8]), wholeWithin([1.6, 1.8]), wholeWithin([0.5, null])],
    [
      [2, 3],
      [2, 2],
      [1, null],
    ],
  );
});

test("a class's name is not taken for a unit", () => {
  ok(!hasUnits({ classes: [{ name: "5 ha", NP: [1, 2] }] }));
  ok(hasUnits({ classes: [{ name: "wood", LPI: [1, "5 ha"] }] }));
});
