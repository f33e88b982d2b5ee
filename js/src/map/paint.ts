/** A frame as pixels, one for each cell. */

import type { View } from "../look";
import type { Frame, Setup } from "../types";
import { type Colouring, channels, colouringOf, LINE_COLOUR } from "./layers";

const LIGHTS = 32;

function heightColour(ramp: string[], level: number): number[] {
  const at = (level / 255) * (ramp.length - 1);
  const [below = [], above = below] = ramp.slice(Math.floor(at)).map(channels);
  return below.map((value, i) => value + ((above[i] ?? value) - value) * (at % 1));
}

/** Each colour under each strength of light. The first entry, for no colour, is transparent. */
function palette(colours: number[][], contrast: number): Uint32Array {
  const bytes = new Uint8ClampedArray((colours.length + 1) * LIGHTS * 4);
  colours.forEach((colour, i) => {
    for (let light = 0; light < LIGHTS; light++) {
      const gain = 1 + contrast * ((light + 0.5) / LIGHTS - 0.6);
      bytes.set([...colour.map((value) => value * gain), 255], ((i + 1) * LIGHTS + light) * 4);
    }
  });
  return new Uint32Array(bytes.buffer);
}

let heightPalette: Uint32Array | undefined;

export function paint(
  canvas: HTMLCanvasElement,
  frame: Frame,
  view: View,
  setup: Setup,
): Colouring {
  const { terrain, rows, cols } = frame;
  const image = new ImageData(cols, rows);
  const pixels = new Uint32Array(image.data.buffer);
  const heights = view.layer === "terrain" ? terrain : null;
  const colouring = colouringOf(frame, view, setup);
  const { entries } = colouring;
  if (heights) {
    const levels = () =>
      Array.from({ length: 255 }, (_, at) => heightColour(setup.heightColours, at));
    heightPalette ??= palette(levels(), 0.4);
    const ramp = `linear-gradient(90deg,${setup.heightColours})`;
    colouring.keys = [{ colour: ramp, text: "low to high" }];
  }
  const contrast = view.layer === "shaded" ? 0.27 : 0;
  const colours = (heights && heightPalette) ?? palette(colouring.colours.map(channels), contrast);
  for (let i = 0; i < pixels.length; i++) {
    const cell = entries[i] as number;
    const entry = heights && cell ? (heights[i] as number) : cell;
    const light = terrain ? (terrain[pixels.length + i] as number) >> 3 : LIGHTS / 2;
    pixels[i] = colours[entry * LIGHTS + light] as number;
  }
  if (canvas.width !== cols) canvas.width = cols;
  if (canvas.height !== rows) canvas.height = rows;
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return colouring;
}

/** Each with a dot at its ends. `toCanvas` takes cells to pixels. */
export function drawLines(
  context: CanvasRenderingContext2D,
  lines: Colouring["lines"],
  { a, d, e, f }: DOMMatrix,
  lineWidth: number,
): void {
  const [strokes, dots] = [new Path2D(), new Path2D()];
  for (const [x1, y1, x2, y2] of lines) {
    strokes.moveTo(e + a * x1, f + d * y1);
    strokes.lineTo(e + a * x2, f + d * y2);
    dots.rect(
      e + a * x1 - 1.5 * lineWidth,
      f + d * y1 - 1.5 * lineWidth,
      3 * lineWidth,
      3 * lineWidth,
    );
  }
  Object.assign(context, { lineWidth, strokeStyle: LINE_COLOUR, fillStyle: LINE_COLOUR });
  context.stroke(strokes);
  context.fill(dots);
}
