/** One map: a canvas with one pixel for each of the screen's, a scale bar, and a patch's label. */

import { h, setText } from "../dom";
import { cellHectares, clamp, counted, shown } from "../format";
import type { Frame, Setup } from "../types";
import type { Camera, Point } from "./camera";
import { listen } from "./gestures";
import { type Layer, paint } from "./paint";
import { findPatch, type Patch } from "./patch";

const HELP = "Arrow keys inspect the patches. Plus and minus zoom.";

export class MapView {
  private readonly canvas = h("canvas", { role: "img", tabindex: 0, "aria-description": HELP });
  private readonly bar = h("div", { class: "scale-bar", "aria-hidden": "true" });
  private readonly tip = h("div", { class: "tip", role: "status", hidden: true });
  readonly el = h("div", "map", this.canvas, this.bar, this.tip);
  private readonly picture = h("canvas");
  private readonly observer = new ResizeObserver(([entry]) => this.resize(entry));
  private frame: Frame | null = null;
  private layer: Layer = "shaded";
  private pointer: { place: Point; byKeyboard: boolean } | null = null;
  private patch: Patch | null = null;

  constructor(
    private readonly title: string,
    private readonly camera: Camera,
    private readonly setup: Setup,
  ) {
    this.canvas.setAttribute("aria-label", `${title}, not drawn yet`);
    try {
      this.observer.observe(this.canvas, { box: "device-pixel-content-box" });
    } catch {
      this.observer.observe(this.canvas); // Safari
    }
    listen({
      canvas: this.canvas,
      camera,
      placeAt: (point) => this.placeAt(point),
      cellSize: () => ({ x: 1 / (this.frame?.cols ?? 1), y: 1 / (this.frame?.rows ?? 1) }),
      pointAt: (place, byKeyboard) => {
        this.pointer = place && { place, byKeyboard };
        this.draw();
      },
    });
  }

  show(frame: Frame | null, layer: Layer): void {
    if (!frame || (frame === this.frame && layer === this.layer)) return;
    [this.frame, this.layer] = [frame, layer];
    paint(this.picture, frame, layer, this.setup);
    const classes = frame.classes
      .slice(0, 10)
      .map(
        ({ name, indices: { NP = 0, PLAND = 0 } }) =>
          `${name}, ${counted(NP, "patch", "patches")} covering ${shown(PLAND)}%`,
      );
    const label = `${this.title} of ${frame.rows} by ${frame.cols} cells: ${classes.join("; ")}`;
    this.canvas.setAttribute("aria-label", label);
    this.el.classList.toggle("ps-masked", frame.inside < frame.cells.length);
    this.draw();
    this.canvas.dataset.serial = String(frame.serial);
  }

  close(): void {
    this.observer.disconnect();
  }

  private resize(entry: ResizeObserverEntry | undefined): void {
    if (!entry) return;
    const exact = entry.devicePixelContentBoxSize?.[0];
    const side = (reported: number | undefined, css: number) => {
      const estimate = Math.round(css * devicePixelRatio);
      return reported && Math.abs(reported - estimate) <= 1 ? reported : estimate;
    };
    this.canvas.width = side(exact?.inlineSize, entry.contentRect.width);
    this.canvas.height = side(exact?.blockSize, entry.contentRect.height);
    this.draw();
  }

  /** The whole map's rectangle, in the canvas's pixels. */
  private extent() {
    const { rows = 1, cols = 1, georeference } = this.frame ?? {};
    const [cellWidth, cellHeight] = georeference?.resolution ?? [1, 1];
    const aspect = (cols * cellWidth) / (rows * cellHeight);
    const { zoom, centre } = this.camera;
    const width = Math.min(this.canvas.width, this.canvas.height * aspect) * zoom;
    const height = width / aspect;
    const start = (room: number, size: number, middle: number) =>
      size <= room ? (room - size) / 2 : clamp(room / 2 - middle * size, room - size, 0);
    const left = Math.round(start(this.canvas.width, width, centre.x));
    const top = Math.round(start(this.canvas.height, height, centre.y));
    return { left, top, width: Math.round(width), height: Math.round(height) };
  }

  private placeAt(point: Point): Point {
    const box = this.canvas.getBoundingClientRect();
    const ratio = this.canvas.width / box.width;
    const { left, top, width, height } = this.extent();
    return {
      x: ((point.x - box.left) * ratio - left) / width,
      y: ((point.y - box.top) * ratio - top) / height,
    };
  }

  draw(): void {
    const { frame, canvas } = this;
    const context = canvas.getContext("2d");
    if (!frame || !context || !canvas.width) return;
    const { left, top, width, height } = this.extent();
    context.clearRect(0, 0, canvas.width, canvas.height);
    context.imageSmoothingEnabled = width < frame.cols;
    context.imageSmoothingQuality = "high";
    context.drawImage(this.picture, left, top, width, height);
    canvas.classList.toggle("ps-zoomed", this.camera.zoom > 1);
    this.drawScale(frame, width / devicePixelRatio / frame.cols);
    this.bar.style.left = `${Math.max(left, 0) / devicePixelRatio + 8}px`;
    this.drawPointer(frame, context);
  }

  private drawScale(frame: Frame, cellPixels: number): void {
    const perPixel = (frame.metres?.[0] ?? 1) / cellPixels;
    const power = 10 ** Math.floor(Math.log10(110 * perPixel));
    const length = power * ([5, 2].find((times) => times * power <= 110 * perPixel) ?? 1);
    const metric = length >= 1000 ? `${shown(length / 1000)} km` : `${shown(length)} m`;
    setText(this.bar, frame.metres ? metric : counted(length, "cell"));
    this.bar.style.width = `${length / perPixel}px`;
  }

  private drawPointer(frame: Frame, context: CanvasRenderingContext2D): void {
    const { x, y } = this.pointer?.place ?? { x: -1, y: -1 };
    const cell = Math.floor(y * frame.rows) * frame.cols + Math.floor(x * frame.cols);
    this.tip.hidden = x < 0 || x >= 1 || y < 0 || y >= 1;
    if (this.tip.hidden) return;
    const { left, top, width, height } = this.extent();
    const value = frame.cells[cell] ?? 0;
    const marks = new Path2D();
    let text = value ? "matrix" : "outside the mask";
    if (value > 1) {
      if (this.patch?.frame !== frame || !this.patch.holds[cell])
        this.patch = findPatch(frame, cell);
      const { area, outline } = this.patch;
      const hectares = cellHectares(frame);
      text = `${frame.classes[value - 2]?.name}: ${counted(area, "cell")}`;
      if (hectares) text += ` · ${shown(area * hectares)} ha`;
      marks.addPath(
        outline,
        new DOMMatrix([width / frame.cols, 0, 0, height / frame.rows, left, top]),
      );
    }
    const [across, down] = [left + x * width, top + y * height];
    if (this.pointer?.byKeyboard) {
      const radius = 6 * devicePixelRatio;
      marks.moveTo(across + radius, down);
      marks.arc(across, down, radius, 0, 2 * Math.PI);
    }
    context.lineWidth = 1.25 * devicePixelRatio;
    context.lineCap = "square";
    context.strokeStyle = "#1b1b1b";
    context.stroke(marks);
    setText(this.tip, text);
    const room = this.el.clientWidth - this.tip.offsetWidth;
    const above = down / devicePixelRatio - 36;
    this.tip.style.left = `${clamp(across / devicePixelRatio + 10, 0, Math.max(room, 0))}px`;
    this.tip.style.top = `${above < 0 ? above + 56 : above}px`;
  }
}
