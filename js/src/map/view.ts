/** One map: a canvas with one pixel for each of the screen's, a scale bar, and a patch's label. */

import { h, setText } from "../dom";
import { cellHectares, clamp, counted, shown } from "../format";
import type { View } from "../look";
import { same } from "../store";
import type { Frame, Setup } from "../types";
import type { Camera, Point } from "./camera";
import { scaleBar } from "./figure";
import { listen, type Pen } from "./gestures";
import type { Colouring, Key } from "./layers";
import { findPatch, type Patch } from "./outline";
import { drawLines, paint } from "./paint";

const HELP =
  "Arrow keys inspect the patches. Plus and minus zoom. " +
  "With Paint or Erase, Space puts the brush down, and lifts it.";

export class MapView {
  private readonly canvas = h("canvas", { role: "img", tabindex: 0, "aria-description": HELP });
  private readonly bar = h("div", { class: "scale-bar", "aria-hidden": "true" });
  private readonly tip = h("div", { class: "tip", role: "status", hidden: true });
  readonly el = h("div", "map", this.canvas, this.bar, this.tip);
  private readonly picture = h("canvas");
  private readonly observer = new ResizeObserver(([entry]) => this.resize(entry));
  private frame: Frame | null = null;
  private view: View | null = null;
  private colouring: Colouring | null = null;
  private isInked = false;
  pen: Pen | null = null;
  /** Draws over the map. Its matrix takes cells to pixels. */
  overlay: ((context: CanvasRenderingContext2D, toCanvas: DOMMatrix) => void) | null = null;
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
      pen: () => (this.pen?.isActive ? this.pen : null),
      placeAt: (point) => this.placeAt(point),
      cellSize: () => ({ x: 1 / (this.frame?.cols ?? 1), y: 1 / (this.frame?.rows ?? 1) }),
      pointAt: (place, byKeyboard) => {
        this.pointer = place && { place, byKeyboard };
        this.draw();
      },
    });
  }

  get keys(): Key[] {
    return this.colouring?.keys ?? [];
  }

  /** Colour some cells for the time being, until the next frame or a `wipe`. */
  ink(cells: number[], colour: string): void {
    const [context, cols] = [this.picture.getContext("2d"), this.picture.width];
    if (!context) return;
    context.fillStyle = colour;
    for (const cell of cells) context.fillRect(cell % cols, Math.floor(cell / cols), 1, 1);
    this.isInked = true;
    this.draw();
  }

  wipe(): void {
    const { frame, view } = this;
    if (!this.isInked || !view) return;
    this.view = null;
    this.show(frame, view);
  }

  show(frame: Frame | null, view: View): void {
    if (!frame || (frame === this.frame && same(view, this.view))) return;
    [this.frame, this.view, this.isInked] = [frame, view, false];
    this.colouring = paint(this.picture, frame, view, this.setup);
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
    const toCanvas = new DOMMatrix([width / frame.cols, 0, 0, height / frame.rows, left, top]);
    if (this.colouring?.lines.length && !this.isInked) {
      drawLines(context, this.colouring.lines, toCanvas, 1.5 * devicePixelRatio);
    }
    this.overlay?.(context, toCanvas);
    canvas.classList.toggle("ps-zoomed", this.camera.zoom > 1);
    this.drawScale(frame, width / devicePixelRatio / frame.cols);
    this.bar.style.left = `${Math.max(left, 0) / devicePixelRatio + 8}px`;
    this.bar.style.bottom = `${Math.max(canvas.height - top - height, 0) / devicePixelRatio + 8}px`;
    this.drawPointer(frame, context);
  }

  private drawScale(frame: Frame, cellPixels: number): void {
    const [length, label] = scaleBar(
      frame,
      cellPixels,
      Math.min(110, (cellPixels * frame.cols) / 2.5),
    );
    setText(this.bar, label);
    this.bar.style.width = `${length}px`;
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
    if (this.pen?.isActive) {
      text = !this.pointer?.byKeyboard
        ? ""
        : `Space ${this.pen.isDown ? "lifts the brush" : "starts a stroke"}`;
      const radius = ((this.pen.width / 2) * width) / frame.cols;
      marks.arc(left + x * width, top + y * height, radius, 0, 2 * Math.PI);
      this.tip.hidden = !text;
    } else if (value > 1) {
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
