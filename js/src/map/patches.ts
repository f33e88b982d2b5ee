/** The patches of a frame, and which lie near each other. Only some layers need these. */

import type { Frame } from "../types";

export interface Patch {
  /** As the frame's cells have it. */
  value: number;
  area: number;
  /** Its centroid, in cells. */
  x: number;
  y: number;
  /** Whether it reaches from one side of the map to the opposite one. */
  spans: boolean;
}

export interface Patches {
  /** For each cell, the place of its patch in the list, or -1. */
  labels: Int32Array;
  list: Patch[];
}

/** Two patches, with the cells at which they come closest. */
export interface Gap {
  from: number;
  to: number;
  length: number;
}

const found = new WeakMap<Frame["cells"], Patches>();

export function patchesOf({ cells, rows, cols, connectivity }: Frame): Patches {
  const known = found.get(cells);
  if (known) return known;
  const labels = new Int32Array(cells.length).fill(-1);
  const waiting = new Int32Array(cells.length);
  const list: Patch[] = [];
  for (let start = 0; start < cells.length; start++) {
    const value = cells[start] as number;
    if (value < 2 || (labels[start] as number) >= 0) continue;
    let [area, sumX, sumY, sides] = [0, 0, 0, 0];
    let end = 1;
    waiting[0] = start;
    labels[start] = list.length;
    while (area < end) {
      const cell = waiting[area++] as number;
      const x = cell % cols;
      const y = (cell - x) / cols;
      sumX += x;
      sumY += y;
      sides |= (x ? 0 : 1) | (x < cols - 1 ? 0 : 2) | (y ? 0 : 4) | (y < rows - 1 ? 0 : 8);
      for (let dy = y ? -1 : 0; dy <= (y < rows - 1 ? 1 : 0); dy++) {
        for (let dx = x ? -1 : 0; dx <= (x < cols - 1 ? 1 : 0); dx++) {
          const beside = cell + dy * cols + dx;
          if ((dx && dy && connectivity === 4) || cells[beside] !== value) continue;
          if ((labels[beside] as number) >= 0) continue;
          labels[beside] = list.length;
          waiting[end++] = beside;
        }
      }
    }
    const spans = (sides & 3) === 3 || (sides & 12) === 12;
    list.push({ value, area, x: sumX / area + 0.5, y: sumY / area + 0.5, spans });
  }
  found.set(cells, { labels, list });
  return { labels, list };
}

/** For each cell, about the nearest cell of this class, or of any. It sweeps down and then up. */
function nearestCells({ cells, rows, cols }: Frame, value: number | null): Int32Array {
  const nearest = new Int32Array(cells.length).fill(-1);
  const squares = new Float64Array(cells.length).fill(Infinity);
  cells.forEach((each, cell) => {
    if (value === null ? each < 2 : each !== value) return;
    nearest[cell] = cell;
    squares[cell] = 0;
  });
  const learn = (x: number, y: number, dx: number, dy: number) => {
    const cell = y * cols + x;
    if (!squares[cell] || x + dx < 0 || x + dx >= cols) return;
    const source = nearest[cell + dy * cols + dx] ?? -1;
    if (source < 0) return;
    const square = ((source % cols) - x) ** 2 + (Math.floor(source / cols) - y) ** 2;
    if (square >= (squares[cell] as number)) return;
    nearest[cell] = source;
    squares[cell] = square;
  };
  for (const way of [1, -1]) {
    for (let y = way > 0 ? 0 : rows - 1; y >= 0 && y < rows; y += way) {
      for (let x = 0; x < cols; x++) {
        learn(x, y, -1, 0);
        learn(x, y, 0, -way);
      }
      for (let x = cols - 1; x >= 0; x--) learn(x, y, 1, 0);
    }
  }
  return nearest;
}

/** For each patch, its gaps to the patches around it, by their places in the list. */
export function gapsOf(frame: Frame, value: number | null): Map<number, Gap>[] {
  const { labels, list } = patchesOf(frame);
  const { cols } = frame;
  const nearest = nearestCells(frame, value);
  const gaps = list.map(() => new Map<number, Gap>());
  const compare = (from: number, to: number) => {
    const [one = -1, other = -1] = [labels[from], labels[to]];
    if (one === other || one < 0 || other < 0) return;
    const length = Math.hypot(
      (from % cols) - (to % cols),
      Math.floor(from / cols) - Math.floor(to / cols),
    );
    if (length >= (gaps[one]?.get(other)?.length ?? Infinity)) return;
    gaps[one]?.set(other, { from, to, length });
    gaps[other]?.set(one, { from: to, to: from, length });
  };
  for (let cell = 0; cell < nearest.length; cell++) {
    const own = nearest[cell] as number;
    if ((cell + 1) % cols && nearest[cell + 1] !== own) compare(own, nearest[cell + 1] as number);
    if (nearest[cell + cols] !== own) compare(own, nearest[cell + cols] ?? -1);
  }
  return gaps;
}

/** The cells with nothing but their own class within this distance, as `measure` has them. */
export function coresOf({ cells, rows, cols }: Frame, depth: number): Uint8Array {
  const sideways = new Uint16Array(cells.length); // how many like cells lie to either side
  for (let start = 0; start < cells.length; ) {
    let end = start + 1;
    while (end % cols && cells[end] === cells[start]) end++;
    for (let at = start; at < end; at++) sideways[at] = Math.min(at - start, end - 1 - at);
    start = end;
  }
  const widths = Array.from({ length: depth + 1 }, (_, dy) =>
    Math.floor(Math.sqrt(depth ** 2 - dy ** 2)),
  );
  const cores = new Uint8Array(cells.length);
  for (let cell = depth * cols; cell < (rows - depth) * cols; cell++) {
    let isCore = (cells[cell] as number) > 1;
    for (let dy = -depth; isCore && dy <= depth; dy++) {
      const other = cell + dy * cols;
      isCore =
        cells[other] === cells[cell] &&
        (sideways[other] as number) >= (widths[Math.abs(dy)] as number);
    }
    cores[cell] = Number(isCore);
  }
  return cores;
}
