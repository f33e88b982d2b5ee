import { deepEqual, equal } from "node:assert/strict";
import { test } from "node:test";
import { converted, counted, inward, shown, shownRange } from "../src/format";
import { gridOf, INDICES } from "./examples";

test("a number keeps three digits, a whole part in full, and its distance from 1", () => {
  const values = [0, 12.345, 1234.56, 0.000_012_34, 2.5e10, 0.999_876];
  deepEqual(
    values.map((value) => shown(value)),
    ["0", "12.3", "1,235", "1.23e-5", "2.5e+10", "0.99988"],
  );
});

test("counts and ranges read as words", () => {
  deepEqual([counted(1, "map"), counted(1200, "patch", "patches")], ["1 map", "1,200 patches"]);
  deepEqual(
    [shownRange([5, null]), shownRange([5, 5.0001]), shownRange([1, 2], 30)],
    ["5 or more", "5", "30–60"],
  );
});

test("a range is rounded inward, unless that would leave nothing", () => {
  deepEqual(inward([341.3, 4090.7]), [342, 4090]);
  deepEqual(inward([0, 0.12399]), [0, 0.123]);
  deepEqual(inward([341.3, 341.4]), [341.3, 341.4]);
  deepEqual(inward([1.001, null]), [1.01, null]);
});

test("a target is also given in the units that the map allows", () => {
  const { PLAND, TE, ENN_MN } = INDICES;
  equal(converted(PLAND, [10, 20], gridOf([30, 30])), "1,000–2,000 cells · 90–180 ha");
  equal(converted(PLAND, [10, 10], gridOf(null)), "1,000 cells");
  equal(converted(TE, [100, 100], gridOf([30, 30])), "3 km");
  equal(converted(TE, [100, 100], gridOf([20, 50])), "");
  equal(converted(ENN_MN, [2, null], gridOf([30, 30])), "60 or more m");
});
