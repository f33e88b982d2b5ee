/** A frame as pixels, one for each cell. */

import type { Frame, Setup, State } from "../types";

export const LAYERS = { shaded: "Shaded", flat: "Classes", terrain: "Terrain", change: "Change" };
export type Layer = keyof typeof LAYERS;

/** Shading would only obscure the maps that are not grown on a terrain. */
export function usualLayer({ change, proportions, null_model }: State): Layer {
  if (change?.steps?.length) return "change";
  return change || proportions || null_model ? "flat" : "shaded";
}

/** From low ground to high. Lightness rises throughout, so it reads without colour vision. */
export const HEIGHT_COLOURS = ["#1f4560", "#3d7471", "#879a69", "#d0bd86", "#f8f2e4"];

const LIGHTS = 32;

function channels(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

function heightColour(level: number): number[] {
  const at = (level / 255) * (HEIGHT_COLOURS.length - 1);
  const [below = [], above = below] = HEIGHT_COLOURS.slice(Math.floor(at)).map(channels);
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

export function paint(canvas: HTMLCanvasElement, frame: Frame, layer: Layer, setup: Setup): void {
  const { cells, terrain, rows, cols } = frame;
  const image = new ImageData(cols, rows);
  const pixels = new Uint32Array(image.data.buffer);
  const heights = layer === "terrain" ? terrain : null;
  const marks = layer === "change" ? frame.marks : null;
  const own = [setup.matrixColour, ...frame.classes.map(({ colour }) => colour)];
  const classes = [...own, ...setup.markColours].map(channels);
  if (heights) {
    heightPalette ??= palette(
      Array.from({ length: 255 }, (_, level) => heightColour(level)),
      0.4,
    );
  }
  const colours = (heights && heightPalette) ?? palette(classes, layer === "shaded" ? 0.27 : 0);
  for (let i = 0; i < pixels.length; i++) {
    const cell = marks?.[i] ? own.length + (marks[i] as number) : (cells[i] as number);
    const entry = heights && cell ? (heights[i] as number) : cell;
    const light = terrain ? (terrain[pixels.length + i] as number) >> 3 : LIGHTS / 2;
    pixels[i] = colours[entry * LIGHTS + light] as number;
  }
  if (canvas.width !== cols) canvas.width = cols;
  if (canvas.height !== rows) canvas.height = rows;
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}
