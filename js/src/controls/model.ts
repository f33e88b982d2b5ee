/** The neutral model of the terrain, and its parameters. */

import { group, h, keyed, shownIf } from "../dom";
import type { Session } from "../session";
import type { NeutralModel, Parameter, Part, State } from "../types";
import { captioned, checkbox, named, select, slider, words } from "./fields";

const ENDS: Record<string, [string, string]> = {
  roughness: ["rugged", "smooth"],
  hurst: ["rugged", "smooth"],
  hurst_time: ["changes quickly", "slowly"],
  direction: ["degrees from north", ""],
};

export function modelNamed({ setup }: Session, name?: string): NeutralModel | undefined {
  return setup.models.find((model) => model.name === name);
}

function modelOf(session: Session, state: State): NeutralModel | undefined {
  return modelNamed(session, state.terrain.model);
}

export function modelChoice(session: Session): Part {
  const { store, setup, sources } = session;
  const titles = Object.fromEntries(setup.models.map(({ name, title }) => [name, title]));
  const choice = select("Terrain model", titles, {
    get: () => store.state.terrain.model ?? "",
    set: (name) =>
      store.edit((state) => {
        const before = state.terrain.model;
        state.terrain = { model: name, invert: state.terrain.invert };
        session.kind.followModel(session, state, before);
      }),
  });
  setup.models.forEach(({ summary }, i) => {
    choice.el.children[i]?.setAttribute("title", summary);
  });
  const summary = words("hint", () => modelOf(session, store.state)?.summary ?? "");
  const isModel = () => store.state.terrain.model !== undefined && sources.usesTerrain(store.state);
  const field = group(h("div", "stack"), captioned("Terrain", choice), summary);
  return named(session, "model", shownIf(isModel, field));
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
  const { sources, store } = session;
  const model = () =>
    sources.usesTerrain(store.state) ? modelOf(session, store.state) : undefined;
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
