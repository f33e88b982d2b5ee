/** What each layer makes of a frame: a colour for each cell, a legend, and perhaps some lines. */

import { counted } from "../format";
import type { View } from "../look";
import type { Frame, Layer, Setup } from "../types";
import { coresOf, gapsOf, type Patch, patchesOf } from "./patches";

export const PLAIN_LAYERS = {
  shaded: "Shaded",
  flat: "Classes",
  terrain: "Terrain",
  change: "Change",
} satisfies Partial<Record<Layer, string>>;
export const IDEA_LAYERS = {
  patches: "Patches",
  sizes: "Patch sizes",
  cores: "Cores",
  largest: "Largest or spanning patch",
  large: "Patches above a size",
  links: "Links within a distance",
  nearest: "Nearest neighbours",
} satisfies Partial<Record<Layer, string>>;

export interface Key {
  colour: string;
  text: string;
  isLine?: boolean;
}

export interface Colouring {
  /** For each cell: 0 outside the mask, and else its place in `colours`, counted from 1. */
  entries: ArrayLike<number>;
  colours: string[];
  keys: Key[];
  /** From x, y to x, y, in cells. */
  lines: [number, number, number, number][];
}

export const LINE_COLOUR = "#222222";
const SPANNING = "#d55e00";
const HUES = ["#009e73", "#0072b2", "#e69f00", "#cc79a7", "#56b4e9", "#d55e00", "#332288"];
const TINTS = [0, -0.45, 0.5, -0.25, 0.28, -0.62, 0.68]; // towards black, or towards white
const SIZE_TINTS = [0.72, 0.55, 0.36, 0.16, -0.05, -0.25, -0.45, -0.62];
const [PALE, DARK] = [0.62, -0.3];
const MOST_LINKED = 1500;

export function channels(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

function tinted(colour: string, by: number): string {
  const mixed = channels(colour).map((value) => value + by * (by > 0 ? 255 - value : value));
  return `#${mixed.map((value) => Math.round(value).toString(16).padStart(2, "0")).join("")}`;
}

/** A layer gives each class some shades, and each cell one of its class's shades. */
interface Shading {
  shades(colour: string): string[];
  shadeAt(cell: number): number;
  keys: [shade: number, text: string][];
}

function byPatch(frame: Frame, shadeOf: (patch: Patch, place: number) => number) {
  const { labels, list } = patchesOf(frame);
  const shades = list.map(shadeOf);
  return (cell: number) => shades[labels[cell] as number] as number;
}

function neighboursUnlike(frame: Frame): Shading {
  const shades: number[] = [];
  for (const [place, gaps] of gapsOf(frame, null).entries()) {
    const taken = new Set([...gaps.keys()].map((other) => shades[other]));
    const free = TINTS.map((_, i) => (place + i) % TINTS.length).find((i) => !taken.has(i));
    shades.push(free ?? place % TINTS.length);
  }
  return {
    shades: (colour) => (frame.classes.length > 1 ? TINTS.map((by) => tinted(colour, by)) : HUES),
    shadeAt: byPatch(frame, (_, place) => shades[place] as number),
    keys: [],
  };
}

function paleOrDark(shadeAt: Shading["shadeAt"], pale: string, dark: string): Shading {
  const shades = (colour: string) => [tinted(colour, PALE), tinted(colour, DARK), SPANNING];
  const keys: Shading["keys"] = [
    [1, dark],
    [0, pale],
  ];
  return { shades, shadeAt, keys };
}

function shadingOf(frame: Frame, { layer, depth, size, area }: View): Shading | null {
  const indicesOf = ({ value }: Patch) => frame.classes[value - 2]?.indices ?? {};
  const where = (holds: (patch: Patch) => boolean) => byPatch(frame, (p) => Number(holds(p)));
  if (layer === "patches") return neighboursUnlike(frame);
  if (layer === "cores" || layer === "edge") {
    const cores = coresOf(frame, layer === "edge" ? 1 : depth);
    if (layer === "edge")
      return paleOrDark((cell) => 1 - (cores[cell] as number), "inside", "edge");
    return paleOrDark((cell) => cores[cell] as number, `edge, ${depth} deep`, "core");
  }
  if (layer === "large") {
    const isLarge = where((patch) => patch.area >= size);
    return paleOrDark(isLarge, "smaller", `${counted(size, "cell")} or more`);
  }
  if (layer === "picked") {
    const isPicked = where((patch) => patch.area === area);
    return paleOrDark(isPicked, "others", counted(area ?? 0, "cell"));
  }
  if (layer === "largest") {
    const shadeAt = byPatch(frame, (p) => (p.spans ? 2 : Number(p.area === indicesOf(p).LPI)));
    const shading = paleOrDark(shadeAt, "other patches", "largest patch");
    return { ...shading, keys: [[2, "spans the map"], ...shading.keys] };
  }
  if (layer !== "sizes") return null;
  const last = SIZE_TINTS.length - 1;
  return {
    shades: (colour) => SIZE_TINTS.map((by) => tinted(colour, by)),
    shadeAt: byPatch(frame, (p) => Math.round(last * Math.sqrt(p.area / (indicesOf(p).CA || 1)))),
    keys: [
      [0, "a small part of the class"],
      [last, "all of it"],
    ],
  };
}

function linesOf(frame: Frame, { layer, reach, position }: View): [Colouring["lines"], string] {
  const lines: Colouring["lines"] = [];
  const values = frame.classes.map((_, i) => i + 2).filter((v) => (position ?? v - 2) === v - 2);
  if (layer === "nearest") {
    const at = (cell: number) =>
      [(cell % frame.cols) + 0.5, Math.floor(cell / frame.cols) + 0.5] as const;
    for (const gaps of values.slice(0, 12).flatMap((value) => gapsOf(frame, value))) {
      const [least] = [...gaps.values()].sort((a, b) => a.length - b.length);
      if (least) lines.push([...at(least.from), ...at(least.to)]);
    }
    return [lines, "gap to the nearest patch"];
  }
  if (layer !== "links") return [lines, ""];
  const patches = patchesOf(frame).list.filter(({ value }) => values.includes(value));
  if (patches.length > MOST_LINKED) return [lines, "too many patches to link"];
  patches.forEach(({ value, x, y }, i) => {
    for (const other of patches.slice(i)) {
      const isLinked = other.value === value && Math.hypot(other.x - x, other.y - y) <= reach;
      if (isLinked) lines.push([x, y, other.x, other.y]); // that to itself is a dot
    }
  });
  return [lines, `centres within ${counted(reach, "cell")}`];
}

export function colouringOf(frame: Frame, view: View, setup: Setup): Colouring {
  const { matrixColour, markColours } = setup;
  const { cells, marks, classes } = frame;
  const isLit = (position: number) => (view.position ?? position) === position;
  const own = classes.map(({ colour }, i) => (isLit(i) ? colour : tinted(colour, 0.85)));
  const keys: Key[] = classes.map(({ name, colour }) => ({ colour, text: name }));
  const matrix = { colour: matrixColour, text: "matrix" };
  const shading = shadingOf(frame, view);
  if (shading) {
    const shades = own.map((colour, i) =>
      shading.shades(colour).map((s) => (isLit(i) ? s : colour)),
    );
    const count = shades[0]?.length ?? 0;
    const entries = new Uint16Array(cells.length);
    for (let cell = 0; cell < cells.length; cell++) {
      const value = cells[cell] as number;
      entries[cell] = value < 2 ? value : 2 + (value - 2) * count + shading.shadeAt(cell);
    }
    const lit = shades[view.position ?? 0] ?? [];
    const meanings = shading.keys.map(([shade, text]) => ({ colour: lit[shade] ?? "", text }));
    const alone = {
      colour: `linear-gradient(90deg,${HUES.slice(0, 3)})`,
      text: "a colour a patch",
    };
    const shown =
      classes.length > 1 ? [...keys, ...meanings] : meanings.length ? meanings : [alone];
    return {
      entries,
      colours: [matrixColour, ...shades.flat()],
      keys: [...shown, matrix],
      lines: [],
    };
  }
  const colours = [matrixColour, ...own, ...markColours];
  const [lines, text] = linesOf(frame, view);
  keys.push(matrix, ...(text ? [{ colour: LINE_COLOUR, text, isLine: true }] : []));
  if (view.layer !== "change" || !marks) return { entries: cells, colours, keys, lines };
  keys.push({ colour: markColours[0], text: "lost" }, { colour: markColours[1], text: "gained" });
  const entries = Uint16Array.from(cells, (cell, i) =>
    marks[i] ? own.length + 1 + (marks[i] as number) : cell,
  );
  return { entries, colours, keys, lines };
}
