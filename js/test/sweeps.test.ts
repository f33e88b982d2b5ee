import { deepEqual, equal, ok } from "node:assert/strict";
import { test } from "node:test";
import type { Session } from "../src/session";
import { type Choice, choicesOf, stepsOf } from "../src/sweep/choices";
import { change, nullMap, preset, stripes, structure, surface, targets } from "./examples";
import { sessionOf } from "./python";

function names(session: Session): string {
  return choicesOf(session)
    .map(({ name }) => name)
    .join(" ");
}

function choice(session: Session, name: string): Choice {
  const found = choicesOf(session).find((each) => each.name === name);
  ok(found, name);
  return found;
}

test("each source offers the controls that change its map", (t) => {
  const states = [
    targets(),
    structure(),
    surface(),
    nullMap(),
    nullMap("amount"),
    change(),
    stripes(),
  ];
  deepEqual(
    states.map((state) => names(sessionOf(t, state).session)),
    [
      "terrain_dependency min_distance solid 0.NP 0.PLAND terrain.roughness",
      "terrain_dependency min_distance solid 0.TE terrain.roughness",
      "0.weight terrain.roughness",
      "terrain_dependency terrain.roughness",
      "",
      "",
      "solid",
    ],
  );
});

test("what a lesson hides or locks cannot be swept", (t) => {
  const presets = [preset({ hidden: ["roughness", "solid"], locked: ["0.NP"] })];
  const { session } = sessionOf(t, { ...targets(), preset: "Lesson" }, { presets });
  equal(names(session), "terrain_dependency min_distance 0.PLAND");
});

test("steps are even, whole where they must be, and every value of a flag", (t) => {
  const { session } = sessionOf(t);
  deepEqual(stepsOf(choice(session, "terrain_dependency"), 5), [0, 0.25, 0.5, 0.75, 1]);
  deepEqual(stepsOf({ ...choice(session, "min_distance"), to: 3 }, 9), [1, 2, 3]);
  const [solid, state] = [choice(session, "solid"), targets()];
  deepEqual(stepsOf(solid, 9), [0, 1]);
  solid.set(state, 1);
  deepEqual([state.placement.solid, solid.get(state)], [true, 1]);
});

test("a swept count is exact, edge gets 1% of room and isolation 2%", (t) => {
  const state = targets();
  const wood = Object.assign(state.targets?.classes[0] ?? {}, { TE: [1, 1], ENN_MN: [1, 1] });
  const { session } = sessionOf(t, state);
  for (const key of ["NP", "TE", "ENN_MN"]) choice(session, `0.${key}`).set(state, 100);
  deepEqual(wood, {
    name: "wood",
    NP: [100, 100],
    PLAND: [20, 30],
    TE: [99, 101],
    ENN_MN: [98, 102],
  });
  deepEqual([choice(session, "0.PLAND").get(state), choice(session, "0.TE").tolerance], [25, "1%"]);
});

test("a swept share of a surface leaves the rest to the matrix", (t) => {
  const state = surface();
  const share = choice(sessionOf(t, state).session, "0.weight");
  share.set(state, 45);
  deepEqual([share.get(state), state.proportions?.matrix], [45, 55]);
});
