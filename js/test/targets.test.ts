import { deepEqual, ok } from "node:assert/strict";
import { test } from "node:test";
import { indicesOf } from "../src/patches/indices";
import { between, scaleOf } from "../src/patches/scale";
import { canImitate, imitate, imitatesAll, renameSizes } from "../src/patches/sizes";
import { followRename, withLeeway, withoutLeeway } from "../src/spatial";
import type { ClassEntry } from "../src/types";
import { INDICES, SETUP, structure, targets } from "./examples";

test("a slider of per cent is linear, and one of areas logarithmic", () => {
  const [share, area] = [scaleOf(INDICES.PLAND, 10_000), scaleOf(INDICES.LPI, 10_000)];
  deepEqual([share.value(0.253), share.position(150)], [25.5, 1]);
  deepEqual([0, 0.25, 0.5, 1].map(area.value), [1, 10, 100, 10_000]);
  deepEqual([0, 0.5, 1].map(between(area, [10, 1000]).value), [10, 100, 1000]);
});

test("every slider rises to the right, and finds a value where it put it", () => {
  for (const index of Object.values(INDICES)) {
    const { value, position } = scaleOf(index, 65_536);
    ok(value(0.5) < value(0.8), index.key);
    ok(Math.abs(position(value(0.7)) - 0.7) < 0.005, index.key);
  }
});

test("a structure is offered only spatial targets, with an edge for each other class", () => {
  const state = structure();
  state.structure?.classes.push({ name: "pond", AREA: [] });
  Object.assign(state.structure ?? {}, { fixed: { names: ["town"], cells: "" } });
  deepEqual(
    indicesOf(SETUP, state, 0).map(({ key }) => key),
    ["TE", "SHARED_EDGE.pond", "SHARED_EDGE.town", "ENN_MN"],
  );
});

test("a shared edge follows its class to a new name, and goes with it", () => {
  const classes: ClassEntry[] = [{ name: "wood", "SHARED_EDGE.pond": [0, 5] }];
  followRename(SETUP, classes, "pond", "lake");
  deepEqual(classes, [{ name: "wood", "SHARED_EDGE.lake": [0, 5] }]);
  followRename(SETUP, classes, "lake", null);
  deepEqual(classes, [{ name: "wood" }]);
});

test("one value of isolation stands for 2% to either side", () => {
  deepEqual(
    [withLeeway(50), withoutLeeway([49, 51]), withoutLeeway([48, 52])],
    [
      [49, 51],
      [50, 50],
      [48, 52],
    ],
  );
});

test("fixed areas become a cover and sizes to imitate, which follow their class", () => {
  const state = structure();
  ok(canImitate(state));
  imitate(state, 10_000);
  deepEqual(state.targets?.classes, [{ name: "wood", TE: [40, 60], PLAND: [0.4, 0.4] }]);
  ok(imitatesAll(state));
  renameSizes(state, "wood", "copse");
  deepEqual(state.spread_like, { copse: [10, 30] });
  renameSizes(state, "copse", null);
  deepEqual(
    [state.spread_like, imitatesAll(state), canImitate(targets())],
    [undefined, false, false],
  );
});
