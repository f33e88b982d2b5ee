/** The targets: a card for each class, then those of the whole landscape. */

import {
  button,
  fixed,
  group,
  h,
  icon,
  iconButton,
  keyed,
  rebuilt,
  setAttribute,
  setValue,
  shownIf,
} from "../dom";
import { counted, rounded, shown } from "../format";
import { isFree } from "../lessons/rules";
import type { Session } from "../session";
import { canImitate, imitate, renameSizes } from "../sizes";
import { followRename, indicesOf } from "../spatial";
import { sourceKey, sourceOf } from "../store";
import type { ClassEntry, Index, Part, Source, State } from "../types";
import { captioned, checkbox, named, textBox, words } from "./fields";
import { leaveRestToMatrix, proportionControls, weightControl } from "./model";
import { optionField, optionsIn } from "./option";
import { addTarget, targetControl } from "./target";

const MATRIX = "NON_FOCAL_PLAND";
const FIRST = ["NP", "PLAND"];

function coloursOf({ setup, frame }: Session, state: State): string[] {
  const { classes, legend } = sourceOf(state);
  return classes.map(({ name }, i) => {
    const own = state.colours?.[i] ?? legend?.find((entry) => entry.name === name)?.colour;
    return own ?? setup.colours[i] ?? frame?.classes[i]?.colour ?? "#888888";
  });
}

/** A class keeps its code and its colour under a new name. */
function renameInLegend(source: Source, old: string, name: string): void {
  if (old === name || !source.legend?.some((entry) => entry.name === old)) return;
  source.legend = source.legend
    .filter((entry) => entry.name !== name)
    .map((entry) => (entry.name === old ? { ...entry, name } : entry));
}

function fixedLand(session: Session): Part {
  const { store } = session;
  const names = () => sourceOf(store.state).fixed?.names ?? [];
  const release = button("Remove", () =>
    store.edit((state) => {
      const source = sourceOf(state);
      for (const name of names()) followRename(session.setup, source.classes, name, null);
      delete source.fixed;
    }),
  );
  release.setAttribute("aria-label", "Remove the fixed land");
  const list = words("hint", () => names().join(", "));
  const line = captioned(
    "Kept in place",
    list,
    shownIf(() => isFree(session, "classes"), fixed(release)),
  );
  return shownIf(() => names().length > 0, group(h("div", "card kept"), line));
}

function header(session: Session, position: number): Part {
  const { store } = session;
  const entry = () => sourceOf(store.state).classes[position] as ClassEntry;
  const colour = h("input", { type: "color" });
  colour.addEventListener("input", () =>
    store.set(["colours"], coloursOf(session, store.state).with(position, colour.value), "colour"),
  );
  const name = textBox(
    { class: "name", "aria-label": `Name of class ${position + 1}` },
    {
      get: () => entry().name,
      set(text) {
        if (!text) return;
        store.edit((state) => {
          const { classes } = sourceOf(state);
          followRename(session.setup, classes, entry().name, text);
          renameSizes(state, entry().name, text);
          renameInLegend(sourceOf(state), entry().name, text);
          Object.assign(classes[position] ?? {}, { name: text });
        });
      },
    },
  );
  const remove = iconButton("close", "Remove this class", () =>
    store.edit((state) => {
      state.colours = coloursOf(session, state).toSpliced(position, 1);
      followRename(session.setup, sourceOf(state).classes, entry().name, null);
      renameSizes(state, entry().name, null);
      sourceOf(state).classes.splice(position, 1);
      leaveRestToMatrix(state);
    }),
  );
  return {
    el: h("div", "line card-head", colour, name.el, remove),
    update() {
      name.update();
      setValue(colour, coloursOf(session, store.state)[position] ?? "");
      setAttribute(colour, "aria-label", `Colour of ${entry().name}`);
      setAttribute(remove, "aria-label", `Remove class ${entry().name}`);
      remove.disabled = sourceOf(store.state).classes.length < 2;
      remove.toggleAttribute("hidden", !isFree(session, "classes"));
      name.el.toggleAttribute("readonly", !isFree(session, "classes"));
    },
  };
}

function targetsOf(session: Session, position: number): Part {
  const { store, setup } = session;
  const entry = () => sourceOf(store.state).classes[position] as ClassEntry;
  const rank = ({ key }: Index) => (FIRST.includes(key) ? FIRST.indexOf(key) : FIRST.length);
  const indices = () => indicesOf(setup, store.state, position).sort((a, b) => rank(a) - rank(b));
  const byKey = (key: string) => indices().find((index) => index.key === key) as Index;
  const option = ({ key, name, shared }: Index) =>
    h("option", { value: key, disabled: key in entry() }, shared ? name : `${name} (${key})`);
  const optgroup = (label: string, belongs: (index: Index) => boolean) =>
    h("optgroup", { label }, ...indices().filter(belongs).map(option));
  const adder = h("select", "adder");
  const options = rebuilt(
    adder,
    () => [JSON.stringify(indices().map(({ key }) => [key, key in entry()]))],
    () => [
      h("option", { value: "" }, "Add a target…"),
      ...indices()
        .filter((index) => !index.spatial)
        .map(option),
      optgroup("Edge and shape", (index) => index.spatial && !index.isolation),
      optgroup("Isolation", (index) => index.isolation),
    ],
  );
  adder.addEventListener("change", () => {
    if (adder.value) addTarget(session, byKey(adder.value), position);
    adder.value = "";
  });
  adder.addEventListener("keydown", (event) => {
    // On a closed list an arrow would choose, and so add, the next target.
    if (!event.key.startsWith("Arrow") || event.altKey || !adder.showPicker) return;
    event.preventDefault();
    adder.showPicker();
  });
  const flags = Object.entries(setup.flags).map(([key, text]) => {
    const box = checkbox(text, {
      get: () => entry()[key] === true,
      set: (on) => store.set(["targets", "classes", position, key], on || null),
    });
    return named(
      session,
      `${position}.${key}`,
      shownIf(() => Boolean(store.state.targets), box),
    );
  });
  const adding: Part = {
    el: adder,
    update() {
      setAttribute(adder, "aria-label", `Add a target to ${entry().name}`);
      options.update();
      adder.removeAttribute("tabindex"); // which a rebuild sets, to keep the focus
    },
  };
  return group(
    h("div"),
    keyed(
      h("div"),
      () =>
        indices()
          .map(({ key }) => key)
          .filter((key) => key in entry()),
      (key) => targetControl(session, byKey(key), position),
    ),
    shownIf(() => isFree(session, "classes"), group(h("div", "line card-foot"), adding, ...flags)),
  );
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function card(session: Session, position: number): Part {
  const { store } = session;
  const entry = () => sourceOf(store.state).classes[position] as ClassEntry;
  const areas = words("hint fixed", () => {
    const list = entry().AREA as number[];
    return `${counted(list.length, "patch", "patches")}, ${shown(sum(list))} cells`;
  });
  const part = group(
    h("div", { class: "card", role: "group" }),
    header(session, position),
    shownIf(() => sourceKey(store.state) === "structure", areas),
    shownIf(() => !store.state.proportions, targetsOf(session, position)),
    shownIf(() => Boolean(store.state.proportions), weightControl(session, position)),
  );
  return {
    el: part.el,
    update() {
      part.update();
      setAttribute(part.el, "aria-label", `Class ${entry().name}`);
      part.el.style.setProperty("--class", coloursOf(session, store.state)[position] ?? "");
    },
  };
}

function addClass(session: Session): void {
  session.store.edit((state) => {
    const { classes } = sourceOf(state);
    const colours = coloursOf(session, state);
    let number = classes.length + 1;
    while (classes.some(({ name }) => name === `class ${number}`)) number++;
    const share = Math.min(5, rounded((session.frame?.matrix ?? 50) / 4, 1));
    const name = `class ${number}`;
    if (state.proportions) classes.push({ name, weight: 10 });
    else classes.push({ name, NP: [6, 6], PLAND: [share, share] });
    leaveRestToMatrix(state);
    const unused = session.setup.colours.find((colour) => !colours.includes(colour));
    state.colours = unused ? [...colours, unused] : colours;
  });
}

/** Swap fixed areas for targets that they meet. */
function loosen(session: Session): void {
  session.store.edit((state) => {
    const source = sourceOf(state);
    const cells = session.frame?.inside ?? 1;
    const classes = source.classes.map(({ name, AREA, IS_SQUARE, ...spatial }): ClassEntry => {
      const areas = AREA as number[];
      if (!areas.length) return { name, NP: [0, 0] };
      const [share, mesh] = [(100 * sum(areas)) / cells, sum(areas.map((a) => a * a)) / cells];
      return {
        name,
        NP: [areas.length, areas.length],
        PLAND: [rounded(share * 0.99, 3), rounded(share * 1.01, 3)],
        MESH: [rounded(mesh * 0.95, 3), rounded(mesh * 1.05, 3)],
        ...(IS_SQUARE ? { IS_SQUARE } : {}),
        ...spatial,
      };
    });
    state.targets = { ...source, classes };
  });
}

export function classControls(session: Session): Part {
  const { store, setup } = session;
  const matrix = setup.indices.find(({ key }) => key === MATRIX) as Index;
  const hasMatrix = () => Boolean(store.state.targets?.NON_FOCAL_PLAND);
  const add = button(icon("plus"), () => addClass(session));
  add.append("Add class");
  const solving = optionsIn(session, "targets").map((option) => {
    const hint = fixed(h("div", "hint", option.meaning));
    const field = group(h("div", "stack solving"), optionField(session, option), hint);
    return named(session, option.name, field);
  });
  const addMatrix = button("Set the matrix share", () => addTarget(session, matrix, null));
  const whole = group(
    h("div", "whole"),
    shownIf(() => isFree(session, "classes"), fixed(add)),
    group(
      h("div", "card"),
      ...solving,
      keyed(
        h("div"),
        () => (hasMatrix() ? [MATRIX] : []),
        () => targetControl(session, matrix, null),
      ),
      shownIf(() => !hasMatrix() && isFree(session, "classes"), fixed(addMatrix)),
    ),
  );
  const imitating = button("Imitate these sizes", () =>
    store.edit((state) => imitate(state, session.frame?.inside ?? 1)),
  );
  const fixedAreas = group(
    h("div", "whole"),
    fixed(h("div", "hint aside", "These patch areas are fixed: only their places change.")),
    fixed(button("Edit as targets", () => loosen(session))),
    shownIf(() => !store.state.targets && canImitate(store.state), fixed(imitating)),
  );
  return group(
    h("section", { class: "targets", "aria-label": "Targets" }, h("h2", {}, "Targets")),
    keyed(
      h("div", "cards"),
      () => sourceOf(store.state).classes.map((_, position) => String(position)),
      (key) => card(session, Number(key)),
    ),
    fixedLand(session),
    shownIf(() => Boolean(store.state.targets), whole),
    shownIf(
      () => Boolean(store.state.proportions),
      proportionControls(session, () => addClass(session)),
    ),
    shownIf(() => sourceKey(store.state) === "structure" && isFree(session, "classes"), fixedAreas),
  );
}
