/** The real map that null maps are made of. It is pinned beside them. */

import { button, shownIf } from "../dom";
import { realMap } from "../frames";
import { isFree } from "../lessons/rules";
import type { Session } from "../session";
import type { Part } from "../types";

/** Take the map on show as the real one. */
function testAgainstChance(session: Session): void {
  session.enqueue("Preparing the test", async () => {
    const reply = await session.link.send({ kind: "chance" });
    if (!reply.state) throw new Error(reply.error);
    session.pinned = null;
    session.store.replace(reply.state);
    session.passOn(reply);
  });
}

export function chanceButton(session: Session): Part {
  const el = button("Test against chance", () => testAgainstChance(session), {
    title: "Compare this map with null maps of it",
  });
  const update = () => el.toggleAttribute("disabled", !session.frame);
  const isOffered = () => !session.store.state.null_model && isFree(session, "classes");
  return shownIf(isOffered, { el, update });
}

/** Gives a function to call after each change. It pins each new real map once. */
export function realMapFollower(session: Session): () => void {
  let cells: string | undefined;
  let visit = session.visit;
  return () => {
    if (visit !== session.visit && session.busy) return; // the frame is still that of the last visit
    if (visit !== session.visit) [visit, cells] = [session.visit, undefined];
    const now = session.frame?.state.null_model?.cells;
    if (now === cells) return;
    cells = now;
    const pinned = session.pinned?.real ? session.pinned.state.null_model?.cells : undefined;
    if (pinned === now) return;
    if (pinned) session.pinned = null;
    if (!now) return;
    session.enqueue("Fetching the real map", async () => {
      const { body } = await session.link.send({ kind: "real" });
      if (body.length) session.pinned = await realMap(body);
    });
  };
}
