/** The controls that can be swept. */

import { leaveRestToMatrix } from "../controls/model";
import { inOtherUnit, scaleOf } from "../controls/scale";
import { rounded } from "../format";
import { isFree } from "../lessons/rules";
import { hasEffect, usesTerrain } from "../options";
import type { Session } from "../session";
import { indicesOf, LEEWAY, shortKey } from "../spatial";
import { setAt, sourceKey, valueAt } from "../store";
import type { Levels, Option, OptionValue, Path, State, Written } from "../types";
import { inUnit, scaled, written } from "../units";

export interface Choice {
  /** As a series names it. */
  name: string;
  label: string;
  from: number;
  to: number;
  whole: boolean;
  /** For an index that most exact values would rule out. */
  tolerance?: string;
  /** Of a target that is given in one. */
  unit?: string;
  /** For a choice or a flag. The sweep's numbers are then positions among these. */
  levels?: Levels;
  get(state: State): number | undefined;
  set(state: State, value: number): void;
}

/** How far along its slider a sweep goes to either side, where much is out of reach. */
const REACHES: Record<string, number> = { edge: 0.1, shape: 0.1, distance: 0.12, links: 0.025 };

function access(...path: Path): Pick<Choice, "get" | "set"> {
  return {
    get: (state) => valueAt(state, path) as number | undefined,
    set: (state, value) => setAt(state, path, value),
  };
}

function targetChoices(session: Session): Choice[] {
  const { store, setup, frame, ranges } = session;
  const targets = store.state.targets ?? store.state.structure;
  if (!targets) return [];
  const owners = [...targets.classes.entries(), [null, targets] as const];
  return owners.flatMap(([position, owner]) =>
    (position === null ? setup.indices : indicesOf(setup, store.state, position)).flatMap(
      (index) => {
        const { key, quantity } = index;
        const given = (owner as Record<string, unknown>)[key] as Written | undefined;
        if (!given || key === "AREA") return [];
        const { bounds, unit, factor } = inUnit(index, given, frame);
        const scale = inOtherUnit(scaleOf(index, frame?.inside ?? 1), factor);
        const [least, most] = scaled(ranges.of({ position, key }) ?? [0, null], factor);
        const named = "name" in owner ? `${owner.name} ${shortKey(setup, key)}` : index.name;
        const at = scale.position(index.cap ? (bounds[1] ?? 1) : bounds[0]);
        const reach = REACHES[quantity] ?? 0.3;
        const [low, high] = index.unit === "%" ? [0.02, 0.6] : [at - reach, at + reach];
        const loose = ["product", "mean", "edge"].includes(quantity) && !index.cap;
        const usual = !loose ? 0 : index.form === "complement" ? 0.0001 : 0.01;
        const slack = index.isolation ? LEEWAY / 100 : usual;
        const path = position === null ? [key] : ["classes", position, key];
        return {
          name: position === null ? key : `${position}.${key}`,
          label: factor === 1 ? named : `${named} (${unit?.name})`,
          unit: unit?.name,
          from: scale.snap(Math.max(scale.value(Math.max(low, 0)), least)),
          to: scale.snap(Math.min(scale.value(Math.min(high, 1)), most ?? Infinity)),
          whole: scale.whole,
          tolerance: slack ? `${100 * slack}%` : undefined,
          get(state: State) {
            const ends = valueAt(state, [sourceKey(state), ...path]) as Written | undefined;
            const [low, high] = ends ? inUnit(index, ends, frame).bounds : [];
            return low === undefined ? low : index.cap ? (high ?? low) : (low + (high ?? low)) / 2;
          },
          set(state: State, value: number) {
            const [low = 0, high = 0] = [1 - slack, 1 + slack].map((times) =>
              rounded(value * times, index.isolation ? 12 : 14),
            );
            setAt(
              state,
              [sourceKey(state), ...path],
              written(index.cap ? [0, value] : [low, high], unit),
            );
          },
        };
      },
    ),
  );
}

function optionChoices({ name, label, path, step, sweep }: Option): Choice[] {
  if (!sweep) return [];
  if ("from" in sweep) return [{ name, label, ...sweep, whole: step === 1, ...access(...path) }];
  const set = (state: State, position: number) => setAt(state, path, sweep.values[position]);
  const get = (state: State) => sweep.values.indexOf(valueAt(state, path) as OptionValue);
  return [
    { name, label, get, from: 0, to: sweep.values.length - 1, whole: true, levels: sweep, set },
  ];
}

export function choicesOf(session: Session): Choice[] {
  const { terrain, proportions } = session.store.state;
  const options = session.setup.options
    .filter((option) => hasEffect(session.setup, session.store.state, option))
    .flatMap(optionChoices);
  const weights = proportions?.classes.map(({ name }, position): Choice => {
    const set = (state: State, value: number) => {
      setAt(state, ["proportions", "classes", position, "weight"], value);
      leaveRestToMatrix(state);
    };
    const { get } = access("proportions", "classes", position, "weight");
    const label = `Share of ${name}`;
    return { name: `${position}.weight`, label, from: 5, to: 95, whole: false, set, get };
  });
  const model = session.setup.models.find(({ name }) => name === terrain.model);
  const adjustable =
    isFree(session, model?.control ?? "model") && usesTerrain(session.setup, session.store.state);
  const parameters = (model?.parameters ?? [])
    .filter(({ kind }) => kind === "Number" && adjustable)
    .map(({ name, label, low = 0, high, end, step }) => ({
      name: `terrain.${name}`,
      label,
      from: low,
      to: end ?? high ?? 1,
      whole: step === 1,
      ...access("terrain", name),
    }));
  const own = [...(weights ?? []), ...options, ...targetChoices(session)];
  return [...own.filter(({ name }) => isFree(session, name)), ...parameters].map((choice) => {
    const [from = choice.from, to = choice.to] = session.step?.spans[choice.name] ?? [];
    return { ...choice, from, to };
  });
}

export function stepsOf({ from, to, whole, levels }: Choice, count: number): number[] {
  if (levels) return [...levels.values.keys()];
  const values = Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
  return [...new Set(values.map((value) => (whole ? Math.round(value) : rounded(value, 8))))];
}
