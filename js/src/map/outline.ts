/** The patch at a cell, found by a flood fill. */

import type { Frame } from "../types";

export interface Patch {
  frame: Frame;
  area: number;
  holds: Uint8Array;
  /** In cell coordinates. */
  outline: Path2D;
}

const MOST_SIDES = 200_000; // a longer outline would take too long to draw

export function findPatch(frame: Frame, start: number): Patch {
  const { cells, rows, cols } = frame;
  const holds = new Uint8Array(cells.length);
  const outline = new Path2D();
  const waiting = [start];
  let area = 0;
  let sides = 0;
  holds[start] = 1;
  for (let cell = waiting.pop(); cell !== undefined; cell = waiting.pop()) {
    const [x, y] = [cell % cols, Math.floor(cell / cols)];
    area++;
    for (let dy = -1; dy <= 1; dy++) {
      for (let dx = -1; dx <= 1; dx++) {
        const corner = dx !== 0 && dy !== 0;
        if (corner && frame.connectivity === 4) continue;
        const beside = cell + dy * cols + dx;
        const onGrid = x + dx >= 0 && x + dx < cols && y + dy >= 0 && y + dy < rows;
        if (onGrid && cells[beside] === cells[start]) {
          if (!holds[beside]) waiting.push(beside);
          holds[beside] = 1;
        } else if (!corner && sides++ < MOST_SIDES) {
          outline.moveTo(x + Number(dx > 0), y + Number(dy > 0));
          outline.lineTo(x + Number(dx >= 0), y + Number(dy >= 0));
        }
      }
    }
  }
  return { frame, area, holds, outline: sides > MOST_SIDES ? new Path2D() : outline };
}
