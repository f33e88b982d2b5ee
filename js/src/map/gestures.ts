/** Mouse, touch and keyboard on a map. */

import { clamp } from "../format";
import type { Camera, Point } from "./camera";

/** What draws on the map, in place of panning it. */
export interface Pen {
  readonly isActive: boolean;
  readonly isDown: boolean;
  /** In cells. */
  readonly width: number;
  moveTo(place: Point): void;
  lift(isKept: boolean): void;
}

export interface Surface {
  /** Null unless one is in hand. */
  pen(): Pen | null;
  canvas: HTMLCanvasElement;
  camera: Camera;
  /** The place on the map under a point of the window. */
  placeAt(point: Point): Point;
  /** One cell, as a fraction of the map. */
  cellSize(): Point;
  pointAt(place: Point | null, byKeyboard: boolean): void;
}

const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const ZOOMS: Record<string, number> = { "+": 2, "=": 2, "-": 0.5, "0": 0 };

function pointOf(event: MouseEvent): Point {
  return { x: event.clientX, y: event.clientY };
}

export function listen({ canvas, camera, pen, placeAt, cellSize, pointAt }: Surface): void {
  const held = new Map<number, Point>();
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    held.set(event.pointerId, pointOf(event));
    canvas.setPointerCapture(event.pointerId);
    if (held.size > 1)
      pen()?.lift(false); // two fingers zoom
    else pen()?.moveTo(placeAt(pointOf(event)));
    pointAt(placeAt(pointOf(event)), false);
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [held.get(event.pointerId), pointOf(event)];
    if (!before) return pointAt(placeAt(now), false);
    held.set(event.pointerId, now);
    const other = [...held.values()].find((point) => point !== now);
    if (other) {
      const gap = ({ x, y }: Point) => Math.hypot(x - other.x, y - other.y) || 1;
      camera.zoomBy(gap(now) / gap(before), placeAt(other));
    } else if (pen()?.isDown) {
      pen()?.moveTo(placeAt(now));
      pointAt(placeAt(now), false);
    } else {
      const [from, to] = [placeAt(before), placeAt(now)];
      camera.panBy(from.x - to.x, from.y - to.y);
    }
  });
  canvas.addEventListener("lostpointercapture", (event) => {
    held.delete(event.pointerId);
    if (!pen()?.isDown) return;
    pen()?.lift(true);
    if (event.pointerType === "touch") pointAt(null, false);
  });
  canvas.addEventListener("pointerleave", ({ pointerType }) => {
    if (pointerType === "mouse") pointAt(null, false);
  });
  canvas.addEventListener(
    "dblclick",
    (event) => pen() || camera.zoomBy(2, placeAt(pointOf(event))),
  );
  canvas.addEventListener(
    "wheel",
    (event) => {
      // Until the map has been clicked, the wheel scrolls the page.
      if (!event.ctrlKey && !event.metaKey && !canvas.matches(":focus")) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      camera.zoomBy(2 ** (-clamp(pixels, -60, 60) / 120), placeAt(pointOf(event)));
    },
    { passive: false },
  );

  let cursor: Point | null = null;
  canvas.addEventListener("keydown", (event) => {
    const held = pen();
    if (held && [" ", "Enter", "Escape"].includes(event.key)) {
      event.preventDefault();
      cursor ??= camera.centre;
      if (held.isDown || event.key === "Escape") held.lift(event.key !== "Escape");
      else held.moveTo(cursor);
      return pointAt(cursor, true);
    }
    const [arrow, zoom] = [ARROWS[event.key], ZOOMS[event.key]];
    if ((!arrow && zoom === undefined) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (zoom !== undefined) return camera.zoomBy(zoom, cursor ?? camera.centre);
    const step = (axis: "x" | "y") => {
      const length = Math.max(cellSize()[axis], event.shiftKey ? 0 : 0.04 / camera.zoom);
      return clamp((cursor ?? camera.centre)[axis] + (arrow?.[axis] ?? 0) * length, 0, 0.99999);
    };
    cursor = { x: step("x"), y: step("y") };
    camera.reveal(cursor);
    if (held?.isDown) held.moveTo(cursor);
    pointAt(cursor, true);
  });
  canvas.addEventListener("blur", () => {
    if (cursor && pen()?.isDown) pen()?.lift(true);
    cursor = null;
    pointAt(null, false);
  });
}
