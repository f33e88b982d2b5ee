/** The map as a picture that stands alone, with its legend and its scale bar. */

import { h } from "../dom";
import { counted, shown } from "../format";
import type { View } from "../look";
import type { Frame, Setup } from "../types";
import { drawLines, paint } from "./paint";

/** A round length that takes at most so many pixels, as its pixels and its label. */
export function scaleBar(frame: Frame, cellPixels: number, most: number): [number, string] {
  const perPixel = (frame.metres?.[0] ?? 1) / cellPixels;
  const power = 10 ** Math.floor(Math.log10(most * perPixel));
  const length = power * ([5, 2].find((times) => times * power <= most * perPixel) ?? 1);
  const metric = length >= 1000 ? `${shown(length / 1000)} km` : `${shown(length)} m`;
  return [length / perPixel, frame.metres ? metric : counted(length, "cell")];
}

/** The map's longer side has about so many pixels. */
export function figure(frame: Frame, view: View, setup: Setup, side: number): HTMLCanvasElement {
  const [picture, canvas] = [h("canvas"), h("canvas")];
  const { keys, lines } = paint(picture, frame, view, setup);
  const [cellWidth, cellHeight] = frame.georeference.resolution;
  const tall = (frame.rows * cellHeight) / cellWidth;
  const fit = side / Math.max(frame.cols, tall);
  const zoom = fit > 1 ? Math.round(fit) : fit; // whole pixels keep the cells alike
  const [width, height] = [Math.ceil(frame.cols * zoom), Math.ceil(tall * zoom)];
  const em = Math.max(Math.round(side / 42), 16);
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  const font = `${em}px system-ui, sans-serif`;
  context.font = font;
  const widest = Math.min(
    Math.max(...keys.map(({ text }) => context.measureText(text).width)),
    side,
  );
  canvas.width = Math.ceil(width + widest + 4.5 * em);
  canvas.height = Math.ceil(Math.max(height + 4.5 * em, (1.6 * keys.length + 2) * em));
  Object.assign(context, { font, textBaseline: "middle", fillStyle: "white" });
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.imageSmoothingEnabled = zoom < 1;
  context.drawImage(picture, em, em, width, height);
  drawLines(context, lines, new DOMMatrix([zoom, 0, 0, height / frame.rows, em, em]), em / 9);
  Object.assign(context, { strokeStyle: "#888888", lineWidth: 1 });
  context.strokeRect(em - 0.5, em - 0.5, width + 1, height + 1);
  keys.forEach(({ colour, text, isLine }, i) => {
    const [x, y] = [width + 2 * em, (1.5 + 1.6 * i) * em];
    const stops = colour.match(/#\w{6}/g) ?? [];
    const [part, thickness] = [em / stops.length, isLine ? em / 6 : em];
    stops.forEach((stop, at) => {
      context.fillStyle = stop;
      context.fillRect(x + at * part, y - thickness / 2, part, thickness);
    });
    if (!isLine) context.strokeRect(x, y - em / 2, em, em);
    context.fillStyle = "#222222";
    context.fillText(text, x + 1.5 * em, y, widest);
  });
  const [length, label] = scaleBar(frame, zoom, Math.max(width / 3, 3 * em));
  context.fillRect(em, height + 1.8 * em, length, em / 4);
  context.fillText(label, em, height + 3 * em);
  return canvas;
}
