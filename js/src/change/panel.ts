/** The controls of a change: a card for each stage, and the plot over time. */

import { captioned, named, numberBox, select, slider, words } from "../controls/fields";
import { button, fixed, group, h, iconButton, keyed, setStyle, shownIf } from "../dom";
import { counted, rounded } from "../format";
import { isFree } from "../lessons/rules";
import type { Session } from "../session";
import type { Part, Way } from "../types";
import { course } from "./course";
import { type Shares, type Stage, stagesOf, stepsOf } from "./stages";

const MOST_STEPS = 25; // in one stage
const USUAL_STEPS = 5;
const AS_DRAWN = "This map is kept cell by cell. Undo goes back to the sliders that it came from.";

/** Take the map on show as the start of a change. */
function beginChange(session: Session): void {
  session.enqueue("Preparing the change", async () => {
    const reply = await session.link.send({ kind: "change" });
    if (!reply.state) throw new Error(reply.error);
    session.pinned = null;
    session.store.replace(reply.state);
    session.passOn(reply);
  });
}

export function changeButton(session: Session): Part {
  const el = button("Change over time", () => beginChange(session), {
    title: "Let this map lose or gain habitat",
  });
  const update = () => el.toggleAttribute("disabled", !session.frame);
  const isOffered = () => !session.store.state.change?.steps?.length && isFree(session, "classes");
  return shownIf(isOffered, { el, update });
}

function startOf({ frame }: Session): Shares {
  return new Map(frame?.startShares.map((share, i) => [frame.classes[i]?.name ?? "", share]));
}

function stages(session: Session): Stage[] {
  return stagesOf(session.store.state.change?.steps ?? [], startOf(session), session.setup.ways);
}

/** The end of the stage that was changed comes on show. */
function edit(session: Session, at: number, change: (all: Stage[]) => void, gesture = ""): void {
  const all = stages(session);
  change(all);
  const step = all.slice(0, at + 1).reduce((sum, { count }) => sum + count, 0);
  const steps = stepsOf(all, startOf(session));
  session.store.edit((state) => Object.assign(state.change ?? {}, { steps, step }), gesture);
}

/** The most that a class can cover, if the others stay as they start. */
function ceiling(session: Session, name: string): number {
  const others = [...startOf(session)].filter(([other]) => other !== name);
  return Math.floor(100 - others.reduce((sum, [, share]) => sum + share, 0));
}

/** Where a stage ends until the user says. A little goes a long way if it is well placed. */
function usualEnd(session: Session, name: string, from: number, { gains, options }: Way): number {
  const share = options.way && !["dissection", "corridors"].includes(`${options.way}`) ? 0.6 : 0.15;
  const gain = Math.min(Math.max(share * from, 1), (ceiling(session, name) - from) / 2);
  return rounded(gains ? from + gain : from * (1 - share), 2);
}

function stageControls(session: Session, at: number): Part {
  const { ways } = session.setup;
  const stage = () => stages(session)[at] as Stage;
  const set = (fields: Partial<Stage>, gesture = "") =>
    edit(session, at, (all) => Object.assign(all[at] ?? {}, fields), gesture);
  const number = at + 1;
  const names = [...startOf(session).keys()];
  const owner = select(`Class of stage ${number}`, Object.fromEntries(names.map((n) => [n, n])), {
    get: () => stage().name,
    set(name) {
      const earlier = stages(session).findLast((each, i) => i < at && each.name === name);
      const from = earlier?.to ?? startOf(session).get(name) ?? 0;
      set({ name, to: usualEnd(session, name, from, stage().way as Way) });
    },
  });
  const titles = Object.fromEntries(ways.map(({ title }) => [title, title]));
  const way = select(`Way of stage ${number}`, titles, {
    get: () => stage().way?.title ?? "",
    set(title) {
      const [{ name, from, to, way: old }, way] = [stage(), ways.find((w) => w.title === title)];
      if (way) set({ way, to: way.gains === old?.gains ? to : usualEnd(session, name, from, way) });
    },
  });
  const offerWays: Part = {
    el: way.el,
    update() {
      way.update();
      // To turn a loss into a gain would also change its amount.
      ways.forEach(({ gains }, i) => {
        const isOffered = isFree(session, "amount") || gains === stage().way?.gains;
        for (const name of ["hidden", "disabled"])
          way.el.children[i]?.toggleAttribute(name, !isOffered);
      });
    },
  };
  const limits = () => {
    const { name, from, way } = stage();
    const [low, high] = way?.gains ? [from, ceiling(session, name)] : [0, from];
    return { min: Math.ceil(2 * low) / 2, max: Math.floor(2 * high) / 2 };
  };
  const amount = keyed(
    h("div"),
    () => [JSON.stringify(limits())],
    () => {
      const { min, max } = limits();
      const label = stages(session).length > 1 ? `Cover after stage ${number}` : "Cover at the end";
      const end = stage().way?.gains ? Math.min(max, min + Math.max(Math.ceil(min), 10)) : max;
      return slider(label, { min, max, end, step: 0.5 }, [`${min}%`, `${end}%`], {
        get: () => stage().to,
        set: (to) => set({ to: to ?? 0 }, `stage ${at}`),
      });
    },
  );
  const count = numberBox(
    `Steps of stage ${number}`,
    { min: 1, max: MOST_STEPS, step: 1 },
    { get: () => stage().count, set: (value) => set({ count: value ?? 1 }) },
  );
  return group(
    h("div", "stack"),
    named(
      session,
      "stages",
      shownIf(() => names.length > 1, captioned("Class", owner)),
    ),
    named(
      session,
      "way",
      group(
        h("div", "stack"),
        captioned("Way", offerWays),
        words("hint", () => stage().way?.about ?? ""),
      ),
    ),
    named(session, "amount", amount),
    named(session, "stages", captioned("Steps", count)),
  );
}

function stageCard(session: Session, at: number, isPlain: boolean): Part {
  const stage = () => stages(session)[at] as Stage;
  const remove = iconButton("close", `Remove stage ${at + 1}`, () =>
    edit(session, stages(session).length, (all) => all.splice(at, 1)),
  );
  const title = words("stage-name aside", () => {
    const { name, way } = stage();
    return `${at + 1}. ${name} ${way ? (way.gains ? "gains" : "loses") : "changes"}`;
  });
  const asGiven = () => `${counted(stage().count, "step")} with settings from the recipe.`;
  const card = group(
    h("div", "card"),
    group(h("div", "line"), title, named(session, "stages", fixed(remove))),
    isPlain ? stageControls(session, at) : words("hint", asGiven),
  );
  return {
    el: card.el,
    update() {
      const colour = session.frame?.classes.find(({ name }) => name === stage().name)?.colour;
      setStyle(card.el, "--class", colour ?? "");
      card.update();
    },
  };
}

/** After a loss comes a gain, and after a gain a loss. */
function addStage(session: Session): void {
  const last = stages(session).at(-1);
  const [name = "", first = 0] = [...startOf(session)][0] ?? [];
  const known = last && !Number.isNaN(last.to) ? last : { name, to: first, way: { gains: true } };
  const way = session.setup.ways.find(({ gains }) => gains === !known.way?.gains) as Way;
  const [from, to] = [known.to, usualEnd(session, known.name, known.to, way)];
  edit(session, stages(session).length, (all) =>
    all.push({ name: known.name, way, from, to, count: USUAL_STEPS, steps: [] }),
  );
}

export function changePanel(session: Session): Part {
  const keys = () => {
    const names = JSON.stringify([...startOf(session).keys()]);
    const all = stages(session);
    return all.map(({ way }, at) => `${at} ${Boolean(way)} ${all.length > 1} ${names}`);
  };
  const cards = keyed(h("div", "cards"), keys, (key) =>
    stageCard(session, Number.parseInt(key, 10), key.split(" ")[1] === "true"),
  );
  const canAdd = () => stages(session).every(({ to }) => !Number.isNaN(to));
  const add = shownIf(canAdd, fixed(button("Add a stage", () => addStage(session))));
  const hasSteps = () => Boolean(session.store.state.change?.steps?.length);
  return group(
    h("section", { class: "targets change", "aria-label": "Change" }, h("h2", {}, "Change")),
    shownIf(() => !hasSteps(), fixed(h("p", "hint aside", AS_DRAWN))),
    group(
      h("div", "cards"),
      cards,
      named(session, "stages", add),
      words("hint aside", () => session.frame?.kept.join(" ") ?? ""),
      named(session, "course", shownIf(hasSteps, course(session))),
    ),
  );
}
