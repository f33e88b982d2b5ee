/** Building elements. Text only ever becomes a text node, never markup. */

import type { Part } from "./types";

type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;

function filled<E extends Element>(el: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) {
      el.setAttribute(name, value === true ? "" : String(value));
    }
  }
  el.append(...children.filter((child): child is Node | string => Boolean(child)));
  return el;
}

/** An element. A string in place of the attributes lists its classes, without the prefix. */
export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const given = typeof attributes === "string" ? { class: attributes } : attributes;
  const classes = given.class ? String(given.class).replace(/\S+/g, "ps-$&") : undefined;
  return filled(document.createElement(tag), { ...given, class: classes }, children);
}

export function svg(tag: string, attributes: Attributes, ...children: Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const ICONS = {
  undo: "M5.5 3 2.5 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H6",
  redo: "m10.5 3 3 3-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H10",
  close: "m4 4 8 8M12 4l-8 8",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  range: "M2 8h12M5 5 2 8l3 3M11 5l3 3-3 3",
  play: "M5 3v10l8-5z",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  restart: "M3 2.5V6h3.5M3.3 6A5.2 5.2 0 1 1 2.8 9",
  down: "m4.5 6.5 3.5 3.5 3.5-3.5",
};

export function icon(name: keyof typeof ICONS): SVGElement {
  const attributes = { class: "ps-icon", viewBox: "0 0 16 16", "aria-hidden": "true" };
  return svg("svg", attributes, svg("path", { d: ICONS[name] }));
}

export function button(label: Child, act: () => void, attributes: Attributes = {}) {
  const el = h("button", { type: "button", ...attributes }, label);
  el.addEventListener("click", act);
  return el;
}

export function iconButton(name: keyof typeof ICONS, label: string, act: () => void) {
  return button(icon(name), act, { class: "bare", "aria-label": label, title: label });
}

/** One choice among a few, as buttons side by side. */
export function segments(
  label: string,
  options: Record<string, string>,
  get: () => string,
  set: (value: string) => void,
  isOffered: (value: string) => boolean = () => true,
): Part {
  const name = uniqueId();
  const radios = Object.keys(options).map((value) => h("input", { type: "radio", name, value }));
  const labels = radios.map((radio) => {
    radio.addEventListener("change", () => set(radio.value));
    return h("label", {}, radio, h("span", {}, options[radio.value]));
  });
  return {
    el: h("div", { class: "segments", role: "radiogroup", "aria-label": label }, ...labels),
    update() {
      for (const radio of radios) {
        radio.checked = radio.value === get();
        radio.parentElement?.toggleAttribute("hidden", !isOffered(radio.value));
      }
    },
  };
}

export function swatch(colour: string): HTMLElement {
  const el = h("span", "swatch");
  el.style.background = colour;
  return el;
}

export function setText(el: Element, text: string): void {
  if (el.textContent !== text) el.textContent = text;
}

/** Setting a control's value lays it out again, even if the value is the same. */
export function setValue(el: HTMLInputElement | HTMLSelectElement, value: string | number): void {
  if (el.value !== String(value)) el.value = String(value);
}

export function setAttribute(el: Element, name: string, value: string | boolean): void {
  if (el.getAttribute(name) !== String(value)) el.setAttribute(name, String(value));
}

export function setStyle(el: HTMLElement, name: string, value: string): void {
  if (el.style.getPropertyValue(name) !== value) el.style.setProperty(name, value);
}

export function hasFocus(el: Element): boolean {
  return el.matches(":focus");
}

/** Parts inside one element. */
export function group(el: HTMLElement, ...parts: Part[]): Part {
  el.append(...parts.map((part) => part.el));
  return {
    el,
    update() {
      for (const part of parts) part.update();
    },
  };
}

export function fixed(el: HTMLElement): Part {
  return { el, update() {} };
}

export function shownIf(condition: () => boolean, part: Part): Part {
  return {
    el: part.el,
    update() {
      part.el.toggleAttribute("hidden", !condition());
      if (!part.el.hidden) part.update();
    },
  };
}

/** Gives a function that says whether more than this share of an element is on the screen. */
export function sightOf(el: Element, threshold = 0): () => boolean {
  let isInSight = true;
  new IntersectionObserver(
    (entries) => {
      const { isIntersecting = true, intersectionRatio = 1 } = entries.at(-1) ?? {};
      isInSight = isIntersecting && intersectionRatio >= threshold;
    },
    { threshold },
  ).observe(el);
  return () => isInSight;
}

/** A part that is slow to update. It lets the map be painted first, and waits while it is out of
 * sight and the map keeps changing. */
export function afterPaint(part: Part, isChanging: () => boolean): Part {
  let due = false;
  const isInSight = sightOf(part.el);
  const update = () => {
    due = false;
    if (isInSight() || !isChanging()) part.update();
  };
  return {
    el: part.el,
    update() {
      if (!due) requestAnimationFrame(() => setTimeout(update, 30));
      due = true;
    },
  };
}

/** One part for each key. A part lives as long as its key does, and so keeps the focus. */
export function keyed(el: HTMLElement, keys: () => string[], make: (key: string) => Part): Part {
  const parts = new Map<string, Part>();
  return {
    el,
    update() {
      const wanted = keys();
      for (const [key, part] of parts) {
        if (wanted.includes(key)) continue;
        if (part.el.matches(":focus-within")) focusOn(el);
        part.el.remove();
        parts.delete(key);
      }
      wanted.forEach((key, position) => {
        const part = parts.get(key) ?? make(key);
        parts.set(key, part);
        if (el.children[position] !== part.el)
          el.insertBefore(part.el, el.children[position] ?? null);
        part.update();
      });
    },
  };
}

/** Content that is built afresh whenever one of its inputs is another.
 * An element with the focus passes it to the new one that has the same `data-keep`. */
export function rebuilt(el: HTMLElement, inputs: () => unknown[], build: () => Child[]): Part {
  let last: unknown[] | null = null;
  return {
    el,
    update() {
      const now = inputs();
      if (last && now.every((input, i) => input === last?.[i])) return;
      last = now;
      const kept = el.querySelector(":focus")?.getAttribute("data-keep");
      if (el.matches(":focus-within")) focusOn(el);
      el.replaceChildren();
      filled(el, {}, build());
      const heirs = kept ? [...el.querySelectorAll<HTMLElement>("[data-keep]")] : [];
      heirs.find(({ dataset }) => dataset.keep === kept)?.focus({ preventScroll: true });
    },
  };
}

/** Keep a keyboard user's place when the focused control goes away. */
function focusOn(el: HTMLElement): void {
  if (!el.hasAttribute("tabindex")) el.tabIndex = -1;
  el.focus({ preventScroll: true });
}

export function uniqueId(): string {
  return `ps-${Math.random().toString(36).slice(2)}`;
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
