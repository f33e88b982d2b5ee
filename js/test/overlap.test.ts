import { equal } from "node:assert/strict";
import { test } from "node:test";
import { Overlap } from "../src/overlap";
import type { Reply } from "../src/types";
import { settled } from "./python";

const NEVER = new Promise<Reply>(() => {});

function reply(own: Partial<Reply>): Promise<Reply> {
  return Promise.resolve({ id: "", seconds: 0, deflated: false, body: new Uint8Array(), ...own });
}

function outcome(overtaken: Promise<boolean>): Promise<boolean | "waiting"> {
  return Promise.race([overtaken, settled().then(() => "waiting" as const)]);
}

test("the next request leaves once Python is likely done and there is a change", async (t) => {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const overlap = new Overlap();
  equal(await overlap.isOvertaken(reply({ seconds: 0.02 }), () => true), false);
  const overtaken = overlap.isOvertaken(NEVER, () => false);
  t.mock.timers.tick(20);
  equal(await outcome(overtaken), "waiting");
  overlap.nudge();
  equal(await outcome(overtaken), true);

  const third = overlap.isOvertaken(NEVER, () => true);
  t.mock.timers.tick(1000);
  equal(await outcome(third), "waiting", "at most two are on their way");
});

test("a change does not overtake a map that is still growing", async (t) => {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const overlap = new Overlap();
  await overlap.isOvertaken(reply({ seconds: 0.02 }), () => false);
  const overtaken = overlap.isOvertaken(NEVER, () => true);
  t.mock.timers.tick(19);
  equal(await outcome(overtaken), "waiting");
  t.mock.timers.tick(1);
  equal(await outcome(overtaken), true);
});

test("a slow or unfinished map is always waited for", async (t) => {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  for (const last of [{ seconds: 0.2 }, { progress: { label: "", share: null } }]) {
    const overlap = new Overlap();
    await overlap.isOvertaken(reply(last), () => true);
    const overtaken = overlap.isOvertaken(NEVER, () => true);
    t.mock.timers.tick(1000);
    equal(await outcome(overtaken), "waiting");
  }
});
