import { deepEqual, equal, ok } from "node:assert/strict";
import { test } from "node:test";
import { Link } from "../src/link";
import { Ranges } from "../src/patches/ranges";
import { setAt } from "../src/store";
import type { Bounds, State } from "../src/types";
import { SETUP, structure, surface, targets } from "./examples";
import { Python, settled } from "./python";

const NP = { position: 0, key: "NP" };

function begin() {
  const python = new Python();
  const ranges = new Ranges(new Link(python), SETUP.solvedFrom);
  /** The questions that a state leads to. Each gets the next of these answers. */
  const asked = async (state: State, ...answers: (Bounds | null)[]) => {
    python.requests.length = 0;
    ranges.plan(state);
    for (let isLeft = true; isLeft; ) {
      const next = ranges.askNext();
      await settled();
      await python.answer({ range: answers.shift() });
      isLeft = await next;
    }
    return python.requests.map((r) => r.kind === "range" && `${r.key}${r.exact ? " exact" : ""}`);
  };
  return { ranges, asked };
}

test("all the quick ranges are asked for before any exact one, and only once", async () => {
  const { ranges, asked } = begin();
  ranges.plan(targets());
  ok(ranges.urgent);
  deepEqual(await asked(targets()), ["NP", "PLAND", "NP exact", "PLAND exact"]);
  deepEqual([await asked(targets()), ranges.urgent], [[], false]);
});

test("they are asked for again only after a change that can move them", async () => {
  const { asked } = begin();
  const state = targets();
  await asked(targets());
  setAt(state, ["placement", "terrain_dependency"], 1);
  equal((await asked(state)).length, 0);
  setAt(state, ["placement", "min_distance"], 5);
  equal((await asked(state)).length, 4);
});

test("fixed areas and surfaces have none", async () => {
  const { asked } = begin();
  deepEqual([await asked(structure()), await asked(surface())], [["TE", "TE exact"], []]);
});

test("a quick range stands if no exact one is found, and goes with the classes", async () => {
  const { ranges, asked } = begin();
  await asked(targets(), [1, 50], [0, 99], null, [1, 80]);
  deepEqual(
    [ranges.of(NP), ranges.of({ ...NP, key: "PLAND" })],
    [
      [1, 50],
      [1, 80],
    ],
  );
  const state = targets();
  state.targets?.classes.push({ name: "pond" });
  ranges.plan(state);
  equal(ranges.of(NP), null);
});
