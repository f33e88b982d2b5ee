/** The editor's fields. Each changes one key of the draft as it is typed in. */

import { button, h, iconButton } from "../dom";

export function labelled(label: string, ...controls: (Node | string)[]): HTMLElement {
  return h("label", "labelled", h("span", {}, label), ...controls);
}

export function textField(label: string, value: string, set: (text: string) => void, rows = 0) {
  const box = rows ? h("textarea", { rows }) : h("input", { type: "text" });
  box.value = value;
  box.addEventListener("input", () => set(box.value));
  return labelled(label, box);
}

export function linesField(label: string, value: string[], set: (lines: string[]) => void) {
  const lines = (text: string) => text.split("\n").filter((line) => line.trim());
  return textField(label, value.join("\n"), (text) => set(lines(text)), 3);
}

export function numberField(label: string, value: number | undefined, set: (v?: number) => void) {
  const box = h("input", { type: "number", step: "any", value });
  box.addEventListener("input", () => set(box.value ? box.valueAsNumber : undefined));
  return labelled(label, box);
}

export function listField(
  label: string,
  options: [string, string][],
  value: string,
  set: (value: string) => void,
) {
  const entries = options.map(([key, text]) => h("option", { value: key }, text));
  const list = h("select", { "aria-label": label, "data-keep": label }, ...entries);
  list.value = value;
  list.addEventListener("change", () => set(list.value));
  return labelled(label, list);
}

export function tick(label: string, checked: boolean, set: (on: boolean) => void): HTMLElement {
  const box = h("input", { type: "checkbox", checked });
  box.addEventListener("change", () => set(box.checked));
  return h("label", "check", box, label);
}

/** A row for each item, with buttons to add and to remove one. `changed` draws them again. */
export function rows<T>(
  what: string,
  items: T[],
  fresh: () => T,
  fields: (item: T, number: number) => HTMLElement[],
  changed: () => void,
): HTMLElement[] {
  const remove = (at: number) =>
    iconButton("close", `Remove ${what} ${at + 1}`, () => {
      items.splice(at, 1);
      changed();
    });
  const add = () => {
    items.push(fresh());
    changed();
  };
  return [
    ...items.map((item, at) => h("div", "row", ...fields(item, at + 1), remove(at))),
    button(`Add a ${what}`, add, { "data-keep": `add ${what}` }),
  ];
}
