/** The control of an option, built from its declaration in Python. */

import { button, fixed, group, h, shownIf } from "../dom";
import { hasEffect, optionValue, SPREAD_PARAMETERS, setOption } from "../options";
import { imitatesAll } from "../patches/sizes";
import type { Session } from "../session";
import type { Option, OptionValue, Part, State } from "../types";
import { captioned, checkbox, named, numberBox, select, slider, type Value, words } from "./fields";

/** The parameters of a spread are left out, since they are part of its field. */
export function optionsIn({ setup }: Session, panel: Option["panel"]): Option[] {
  return setup.options.filter((each) => each.panel === panel && !(each.name in SPREAD_PARAMETERS));
}

/** A number in the main panel has a slider, if its range has an end. Other numbers have a box. */
export function sliderEnd({ kind, panel, end, high }: Option): number | null {
  return kind === "Number" && panel === "main" ? (end ?? high ?? null) : null;
}

function choiceField({ label, options = [], captions }: Option, value: Value<OptionValue>): Part {
  const texts = Object.fromEntries(options.map((each, i) => [each, captions[i] ?? String(each)]));
  const list = select(label, texts, {
    get: () => String(value.get()),
    set: (text) => value.set(options.find((each) => String(each) === text) ?? null),
  });
  return captioned(label, list);
}

function numberField(option: Option, value: Value<OptionValue>): Part {
  const { label, low = 0, high, step, optional, captions } = option;
  const placeholder = optional ? "none" : undefined;
  const limits = { min: low, max: high ?? undefined, step, placeholder };
  const number = { get: () => value.get() as number | null, set: value.set };
  const end = sliderEnd(option);
  if (end === null) return captioned(label, numberBox(label, limits, number));
  const [left = "", right = ""] = captions;
  return slider(label, { ...limits, end }, [left, right], number);
}

function imitated({ spread_like: like = [] }: State): string {
  const count = (areas: number[]) => `${areas.length.toLocaleString("en")} patches`;
  if (Array.isArray(like)) return count(like);
  return Object.entries(like)
    .map(([name, areas]) => `${name}: ${count(areas)}`)
    .join(", ");
}

/** The choice of a spread with its parameter, and any real sizes that take its place. */
function spreadField(session: Session, spread: Option): Part {
  const { store, setup } = session;
  const parameters = setup.options
    .filter(({ name }) => name in SPREAD_PARAMETERS)
    .map((option) => {
      const field = plainField(session, option);
      field.el.title = option.meaning;
      const applies = () => optionValue(store.state, spread) === SPREAD_PARAMETERS[option.name];
      return named(session, option.name, shownIf(applies, field));
    });
  const choice = group(h("div", "stack"), plainField(session, spread), ...parameters);
  const remove = button("Remove", () => store.set(["spread_like"], null));
  remove.setAttribute("aria-label", "Stop imitating the real sizes");
  const sizes = group(
    h("div", "stack"),
    captioned("Real sizes", fixed(remove)),
    words("hint", () => imitated(store.state)),
  );
  return group(
    h("div", "stack"),
    shownIf(() => !imitatesAll(store.state), choice),
    shownIf(() => Boolean(store.state.spread_like), sizes),
  );
}

/** The option's label and input. */
export function optionField(session: Session, option: Option): Part {
  return option.name === "spread" ? spreadField(session, option) : plainField(session, option);
}

function plainField({ store, setup }: Session, option: Option): Part {
  const gesture = option.kind === "Number" ? option.name : ""; // a drag is undone in one step
  const value: Value<OptionValue> = {
    get: () => optionValue(store.state, option),
    set: (next) => store.edit((state) => setOption(state, setup.options, option, next), gesture),
  };
  if (option.kind === "Number") return numberField(option, value);
  if (option.kind === "Choice") return choiceField(option, value);
  return checkbox(option.label, { get: () => Boolean(value.get()), set: value.set });
}

/** The field under the option's name, for as long as the option has an effect. */
export function optionControl(session: Session, option: Option): Part {
  const isShown = () => hasEffect(session.sources, session.store.state, option);
  return named(session, option.name, shownIf(isShown, optionField(session, option)));
}
