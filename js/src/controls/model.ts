/** Neutral models: as the terrain, or by themselves and cut into classes. */

import { button, fixed, group, h, keyed, shownIf } from "../dom";
import { isFree } from "../lessons/rules";
import { usesTerrain } from "../options";
import type { Session } from "../session";
import { heldMap, sourceOf } from "../store";
import type { Extent, NeutralModel, Parameter, Part, Source, State } from "../types";
import { captioned, checkbox, named, select, slider, words } from "./fields";

const SHOWS = { patches: "Patches on the terrain", model: "The terrain by itself" };
const ENDS: Record<string, [string, string]> = {
  roughness: ["rugged", "smooth"],
  hurst: ["rugged", "smooth"],
  hurst_time: ["changes quickly", "slowly"],
  direction: ["degrees from north", ""],
};

function modelOf({ setup }: Session, state: State): NeutralModel | undefined {
  return setup.models.find(({ name }) => name === state.terrain.model);
}

function extentOf({ setup }: Session, state: State): Extent {
  const source = sourceOf(state);
  return Object.fromEntries(setup.extentKeys.map((key) => [key, source[key]]));
}

/** Classify the terrain: by its own classes if it has some, and else into three. */
export function classifyAfresh(session: Session, state: State): void {
  const own = modelOf(session, state)?.classes ?? [];
  const weight = Math.ceil(100 / own.length);
  const classes = own.length ? own.map((each) => ({ ...each, weight })) : session.setup.thirds;
  state.proportions = {
    ...extentOf(session, state),
    classes: classes.map(({ name, weight }) => ({ name, weight })),
    matrix: 0,
    exact: !own.length,
  };
  state.colours = classes.map(({ colour }) => colour);
  delete state.targets;
  delete state.structure;
  session.look.layer = own.length ? "flat" : "terrain";
}

/** Weights read as percentages: under 100 the matrix gets the rest, and over it they shrink. */
export function leaveRestToMatrix({ proportions }: State): void {
  if (!proportions) return;
  const total = proportions.classes.reduce((sum, { weight }) => sum + Number(weight), 0);
  proportions.matrix = Math.max(Number((100 - total).toFixed(9)), 0);
}

export function modelChoice(session: Session): Part[] {
  const { store, setup } = session;
  const show = select("Show", SHOWS, {
    get: () => (store.state.proportions ? "model" : "patches"),
    set: (what) =>
      store.edit((state) => {
        if (what === "model") return classifyAfresh(session, state);
        const earlier = [setup.initial, ...store.past].findLast(({ targets }) => targets);
        const classes = earlier?.targets?.classes ?? [
          { name: "forest", NP: [12, 12], PLAND: [25, 25] },
        ];
        state.targets = { ...extentOf(session, state), classes };
        state.colours = earlier?.colours;
        delete state.proportions;
      }),
  });
  const titles = Object.fromEntries(setup.models.map(({ name, title }) => [name, title]));
  const choice = select("Terrain model", titles, {
    get: () => store.state.terrain.model ?? "",
    set: (name) =>
      store.edit((state) => {
        const hadClasses = modelOf(session, state)?.classes.length;
        state.terrain = { model: name, invert: state.terrain.invert };
        const hasClasses = modelOf(session, state)?.classes.length;
        if (state.proportions && (hadClasses || hasClasses)) classifyAfresh(session, state);
      }),
  });
  setup.models.forEach(({ summary }, i) => {
    choice.el.children[i]?.setAttribute("title", summary);
  });
  const summary = words("hint", () => modelOf(session, store.state)?.summary ?? "");
  const isModel = () => store.state.terrain.model !== undefined && usesTerrain(setup, store.state);
  return [
    named(
      session,
      "model",
      shownIf(() => isFree(session, "classes") && !heldMap(store.state), captioned("Show", show)),
    ),
    named(
      session,
      "model",
      shownIf(isModel, group(h("div", "stack"), captioned("Terrain", choice), summary)),
    ),
  ];
}

function settingOf(state: State, { name, default: usual }: Parameter): unknown {
  return [name in state.terrain ? state.terrain[name] : usual].flat()[0];
}

/** The highest value of a whole number that must stay below another, such as the time. */
function ceiling(model: NeutralModel, state: State, { below, step }: Parameter): number | null {
  const other = model.parameters.find(({ name }) => name === below);
  return other && step === 1 ? Number(settingOf(state, other)) - 1 : null;
}

function parameterControl(session: Session, model: NeutralModel, parameter: Parameter): Part {
  const { store, setup } = session;
  const { name, kind, label, low = 0, high, end, step, optional, options = [] } = parameter;
  const get = () => settingOf(store.state, parameter);
  const set = (value: unknown) =>
    store.edit((state) => {
      state.terrain[name] = value;
      for (const each of model.parameters) {
        const most = ceiling(model, state, each);
        if (most !== null && Number(settingOf(state, each)) > most) state.terrain[each.name] = most;
      }
    }, name);
  if (kind === "Flag") return checkbox(label, { get: () => Boolean(get()), set });
  if (kind === "Choice") {
    const choices = Object.fromEntries(options.map((option) => [option, String(option)]));
    return captioned(label, select(label, choices, { get: () => String(get()), set }));
  }
  if (kind === "Nested") {
    const choices = Object.fromEntries([
      ["", "None"],
      ...setup.models.map((m) => [m.name, m.title]),
    ]);
    const inner = () => (get() as { model?: string } | null)?.model ?? "";
    return captioned(
      label,
      select(label, choices, { get: inner, set: (model) => set(model ? { model } : null) }),
    );
  }
  const max = ceiling(model, store.state, parameter) ?? high ?? undefined;
  const limits = {
    min: low,
    max,
    end: end ?? max ?? 1,
    step,
    placeholder: optional ? "none" : undefined,
  };
  return slider(label, limits, ENDS[name] ?? ["", ""], { get: () => get() as number | null, set });
}

export function modelParameters(session: Session): Part {
  const { setup, store } = session;
  const model = () => (usesTerrain(setup, store.state) ? modelOf(session, store.state) : undefined);
  const keyOf = (owner: NeutralModel, each: Parameter) =>
    `${owner.name} ${each.name} ${ceiling(owner, session.store.state, each)}`;
  return keyed(
    h("div", "contents"),
    () => model()?.parameters.map((each) => keyOf(model() as NeutralModel, each)) ?? [],
    (key) => {
      const owner = model() as NeutralModel;
      const parameter = owner.parameters.find((each) => keyOf(owner, each) === key) as Parameter;
      return named(session, owner.control, parameterControl(session, owner, parameter));
    },
  );
}

function editClasses(session: Session, change: (source: Source) => void, gesture = ""): void {
  if (session.look.layer === "terrain") session.look.layer = "flat"; // or the change could not be seen
  session.store.edit((state) => {
    change(sourceOf(state));
    leaveRestToMatrix(state);
  }, gesture);
}

export function weightControl(session: Session, position: number): Part {
  const name = `${position}.weight`;
  const entry = () => session.store.state.proportions?.classes[position];
  const span = () => session.step?.spans[name] ?? [0, 100];
  const set = (weight: number | null) =>
    editClasses(session, ({ classes }) => Object.assign(classes[position] ?? {}, { weight }), name);
  const part = keyed(
    h("div"),
    () => [JSON.stringify([entry()?.name, span()])],
    () => {
      const limits = { min: span()[0], end: span()[1], step: 0.5 };
      const value = { get: () => Number(entry()?.weight), set };
      return slider(`Share of ${entry()?.name}`, limits, ["", ""], value);
    },
  );
  const unit = words("hint aside", () =>
    session.store.state.proportions?.exact
      ? "per cent of the cells"
      : "per cent of the range of values",
  );
  return group(h("div"), named(session, name, group(h("div"), part, unit)));
}

export function proportionControls(session: Session, addClass: () => void): Part {
  const exact = checkbox("Exact shares of the cells", {
    get: () => session.store.state.proportions?.exact ?? true,
    set: (on) => editClasses(session, (source) => Object.assign(source, { exact: on })),
  });
  const about =
    "The classes take the terrain from its lowest values up, and the matrix gets the rest. " +
    "Without exact shares, they divide the range of its values instead.";
  return group(
    h("div", "whole"),
    shownIf(
      () => isFree(session, "classes"),
      group(h("div", "stack"), fixed(button("Add class", addClass)), exact),
    ),
    fixed(h("div", "hint aside", about)),
  );
}
