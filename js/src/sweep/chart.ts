/** Lines through the points of a sweep. */

import { svg } from "../dom";
import { rounded, shown } from "../format";

export interface Curve {
  name: string;
  colour: string;
  values: (number | null | undefined)[];
}

const [TOP, BOTTOM, HEIGHT] = [22, 190, 228]; // pixels
const [LEFT, RIGHT] = [14, 96]; // per cent

/** Round values that enclose these. */
export function ticks(values: number[]): number[] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const span = high - low || Math.abs(high) || 1;
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = power * ([1, 2, 5].find((factor) => span / (power * factor) <= 6) ?? 10);
  const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  const length = Math.max(last - first, 1) + 1;
  return Array.from({ length }, (_, i) => rounded((first + i) * step, 12));
}

export function along(axis: number[], start: number, end: number): (value: number) => number {
  const [low = 0, high = 1] = [axis[0], axis.at(-1)];
  return (value) => start + ((end - start) * (value - low)) / (high - low);
}

export interface Extras {
  /** The xs are then their positions, and the axis shows them in place of numbers. */
  captions?: string[];
  /** The x of the map on show. */
  marked?: number;
  /** Whether the axis has only whole numbers. */
  whole?: boolean;
}

export function chart(
  xs: number[],
  curves: Curve[],
  [xTitle, yTitle]: [string, string],
  choose: (x: number) => void,
  { captions, marked, whole }: Extras = {},
): SVGElement {
  const known = curves.flatMap(({ values }) => values.filter((value) => value != null));
  const across = captions ? xs : ticks(xs).filter((tick) => !whole || Number.isInteger(tick));
  const up = ticks([0, ...known]);
  const span = captions ? [-0.5, xs.length - 0.5] : across; // with room for the outer captions
  const xText = (at: number, digits: number) => captions?.[at] ?? shown(at, digits);
  const [place, y] = [along(span, LEFT, RIGHT), along(up, BOTTOM, TOP)];
  const x = (value: number) => `${place(value)}%`;
  const grid = [
    ...up.flatMap((tick) => [
      svg("line", { x1: `${LEFT}%`, x2: `${RIGHT}%`, y1: y(tick), y2: y(tick) }),
      svg("text", { x: `${LEFT - 2}%`, y: y(tick) + 4, "text-anchor": "end" }, shown(tick, 6)),
    ]),
    ...across.map((tick) =>
      svg("text", { x: x(tick), y: BOTTOM + 16, "text-anchor": "middle" }, xText(tick, 6)),
    ),
    svg("text", { x: 0, y: 11, class: "ps-row-name" }, yTitle),
    svg("text", { x: "55%", y: HEIGHT - 4, class: "ps-row-name", "text-anchor": "middle" }, xTitle),
  ];
  if (marked !== undefined && place(marked) >= LEFT && place(marked) <= RIGHT) {
    grid.push(svg("line", { class: "ps-now", x1: x(marked), x2: x(marked), y1: TOP, y2: BOTTOM }));
  }
  const marks = curves.flatMap(({ name, colour, values }) =>
    xs.flatMap((at, i) => {
      const [value, before, earlier = at] = [values[i], values[i - 1], xs[i - 1]];
      if (value == null) return [];
      const title = svg("title", {}, `${name}: ${shown(value, 5)} at ${xText(at, 5)}`);
      const dot = svg("circle", { cx: x(at), cy: y(value), r: 4, fill: colour }, title);
      dot.addEventListener("click", () => choose(at));
      if (before == null) return [dot];
      const line = svg("line", { x1: x(earlier), y1: y(before), x2: x(at), y2: y(value) });
      line.style.stroke = colour;
      line.style.pointerEvents = "none";
      return [line, dot];
    }),
  );
  const summary = curves.map(({ name, values }) => {
    const real = values.filter((value) => value != null).map((value) => shown(value));
    return `${name} from ${real[0] ?? "none"} to ${real.at(-1) ?? "none"}`;
  });
  const label = `${yTitle} against ${xTitle}: ${summary.join("; ")}`;
  const attributes = {
    class: "ps-plot ps-chart",
    height: HEIGHT,
    role: "img",
    "aria-label": label,
  };
  return svg("svg", attributes, ...grid, ...marks);
}
