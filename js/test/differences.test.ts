import { deepEqual, equal } from "node:assert/strict";
import { test } from "node:test";
import { differences } from "../src/differences";
import { setAt } from "../src/store";
import type { Path, State } from "../src/types";
import { change, nullMap, SOURCES, stripes, structure, surface, targets } from "./examples";

function after(state: State, ...edits: [Path, unknown][]): string {
  const next = structuredClone(state);
  for (const [path, value] of edits) setAt(next, path, value);
  return differences(SOURCES, next, state);
}

test("equal states do not differ, and nor does a state from none", () => {
  deepEqual([after(targets()), differences(SOURCES, targets())], ["", ""]);
});

test("options come first, then the seed, the terrain and the targets", () => {
  const said = after(
    targets(),
    [
      ["targets", "classes", 0, "PLAND"],
      [1 / 3, 40],
    ],
    [
      ["targets", "classes", 0, "NP"],
      [1200, 1200],
    ],
    [["terrain", "roughness"], 0.9],
    [["seed"], 2],
    [["placement", "solid"], true],
  );
  equal(said, "solid on, seed 2, roughness 0.9, wood NP 1,200, wood PLAND 0.333–40");
});

test("an option without effect and the areas of a structure are left out", () => {
  equal(after(surface(), [["placement", "solid"], true]), "");
  equal(after(structure(), [["structure", "classes", 0, "AREA"], [5]]), "");
});

test("each source names its own settings", () => {
  equal(
    after(surface(), [["proportions", "classes", 0, "weight"], 5], [["proportions", "matrix"], 95]),
    "low weight 5",
  );
  equal(differences(SOURCES, nullMap("amount"), nullMap("areas")), "null model amount");
  equal(differences(SOURCES, change(2, 1), change(2, 2)), "step 1");
});

test("a source that only Python lists names its plain values, but not its grid", () => {
  equal(differences(SOURCES, stripes(5), stripes(3)), "stripe width 5");
  equal(after(stripes(), [["stripes", "nbRows"], 9], [["stripes", "offsets"], [3]]), "");
});
