/** What the explorer knows, and the one queue of requests to Python: the picture comes first. */

import type { CellValues } from "./cell-values";
import { Frames } from "./frames";
import { isLesson, presetOf } from "./lessons/rules";
import type { Link } from "./link";
import { Look, type View } from "./look";
import { Overlap } from "./overlap";
import { Ranges } from "./patches/ranges";
import { type SourceKind, Sources } from "./sources";
import { Store, same } from "./store";
import type {
  Frame,
  Lens,
  LessonStep,
  Preset,
  Problem,
  Progress,
  Reply,
  Setup,
  Shared,
  State,
  Units,
} from "./types";

// Milliseconds: without a change before quick chores and before slow ones, and before a wait shows.
const PAUSE = 150;
const REST = 1000;
const SLOW = 300;
// A map that a drag has overtaken is still finished, if it takes no longer than this.
const OVERTAKEN = 2000;
const QUICK_CELLS = 100_000;

const STOPPED: Problem = {
  title: "Stopped",
  reason: "The map does not show the current settings.",
  marks: [],
  fixes: [],
  stopped: true,
};

export class Session {
  readonly setup: Setup;
  readonly sources: Sources;
  readonly store: Store;
  pinned: Frame | null = null;
  readonly look: Look;
  /** The element that the look's `pointed` comes from. */
  pointedAt: Element | null = null;
  /** It counts the presets and steps that were opened. What belongs to one goes with the next. */
  visit = 0;
  found: { sweeps: number; nullP: number | null; arrived: { frame: Frame; share: number } | null } =
    { sweeps: 0, nullP: null, arrived: null };
  /** The step of a lesson, the state that it began with, and whether it awaits a prediction. */
  step: LessonStep | null = null;
  stepStart: State | null = null;
  isLocked = false;
  /** The metrics of the map that the step began with. They are kept with the student's work. */
  startValues: Record<string, number> = {};
  problem: Problem | null = null;
  progress: Progress | null = null;
  notice: { text: string; error: boolean } | null = null;
  units: Units = "cells";
  readonly cellValues: CellValues = { kind: null, own: new Map(), stretch: null };
  /** Whether the metrics are on show. */
  measuring = true;
  areMetricsInSight = () => true;
  isMapInSight = () => true;
  /** Whether the table of metrics is offered, and whether a gauge needs one of them. */
  needsMetrics = () => ({ table: true, gauges: false });
  readonly ranges: Ranges;
  onRest = async () => {};

  private waitingJobs = 0;
  private lesson: string | undefined;
  private stale = false;
  private drawing = false;
  private patience = 0;
  private changedAt = 0;
  private stopping = false;
  private working = false;
  private rested = false;
  private closed = false;
  private scheduled = false;
  private sentToMeasure: Frame | null = null;
  private readonly frames: Frames;
  private readonly overlap = new Overlap();
  private readonly jobs: (() => Promise<void>)[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly link: Link,
    private readonly render: () => void,
  ) {
    this.setup = JSON.parse(link.text("setup"));
    this.sources = new Sources(this.setup);
    this.ranges = new Ranges(link, this.setup.solvedFrom);
    this.store = new Store(JSON.parse(link.text("shared")), this.sources, () => this.redraw());
    this.look = new Look(this.sources, this.setup.usualDispersal.dispersal_distance);
    this.lesson = this.lessonName;
    link.watch("shared", () => this.follow(JSON.parse(link.text("shared"))));
    this.frames = new Frames(
      link,
      () => this.stale && this.drawing,
      () => this.changed(),
    );
    this.redraw();
  }

  /** The kind of source that the controls now describe. */
  get kind(): SourceKind {
    return this.sources.kindOf(this.store.state);
  }

  get frame(): Frame | null {
    return this.frames.latest;
  }

  /** Whether the map is behind the controls, or a file or a link is on its way. */
  get busy(): boolean {
    return this.stale || this.drawing || this.waitingJobs > 0;
  }

  get canStop(): boolean {
    return this.drawing && !this.stopping;
  }

  /** Bring the page up to date, once, after the current task. */
  changed(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    queueMicrotask(() => {
      this.scheduled = false;
      this.render();
    });
  }

  say(text: string, error = false): void {
    this.notice = text ? { text, error } : null;
    this.changed();
  }

  /** Show what Python warned of while it answered. */
  passOn({ notes = [] }: Reply): void {
    if (notes.length) this.say(notes.join(" "));
  }

  /** Go to a preset or a step, and leave behind what belonged to the last. */
  open(state: State, view: Partial<View> = {}): void {
    this.store.replace(state);
    this.beginVisit(view);
  }

  private get lessonName(): string | undefined {
    const preset = presetOf(this);
    return preset && isLesson(preset) ? preset.name : undefined;
  }

  private beginVisit(view: Partial<View> = {}): void {
    this.visit++;
    // A pin may compare two plain presets, but it belongs to its lesson, or to its real map.
    if (this.lessonName || this.lesson || this.pinned?.real) this.pinned = null;
    this.lesson = this.lessonName;
    this.notice = null;
    this.found = { sweeps: 0, nullP: null, arrived: null };
    this.look.reset(this.store.state, view);
    this.measure(this.units, this.measuring);
  }

  /** A lesson from a link, a file or the editor. It takes the place of one that came so before. */
  addLesson(lesson: Preset): Preset {
    const { presets } = this.setup;
    const at = presets.findIndex(({ name }) => name === lesson.name);
    if (at >= 0 && same(presets[at], lesson)) return presets[at] as Preset;
    presets.splice(at < 0 ? presets.length : at, 1, lesson);
    return lesson;
  }

  /** Whether a step must share a narrow screen with its plot. */
  get isCramped(): boolean {
    return this.step !== null && innerWidth < 700;
  }

  lens(units = this.units): Lens {
    return { units, depth: this.look.depth, reach: this.look.reach };
  }

  lensKey(units = this.units): string {
    return Object.values(this.lens(units)).join();
  }

  redraw(patience = 0): void {
    if (this.lessonName !== this.lesson) this.beginVisit();
    if (this.notice?.error) this.notice = null;
    this.look.follow(this.store.state);
    this.stale = true;
    this.changedAt = performance.now();
    this.overlap.nudge();
    this.stopping = this.rested = false;
    this.patience = patience;
    this.changed();
    void this.work();
  }

  stop(): void {
    this.stopping = true;
    this.progress = { label: "Stopping", share: null };
    this.changed();
  }

  /** Run an exchange with Python once the map is up to date. */
  enqueue(label: string, job: () => Promise<void>): void {
    this.waitingJobs++;
    this.jobs.push(() => this.showingWait(label, () => job().finally(() => this.waitingJobs--)));
    this.changed();
    void this.work();
  }

  measure(units: Units, measuring = true): void {
    this.units = units;
    this.measuring = measuring;
    this.rested &&= !this.lacksMetrics;
    this.changed();
    void this.work();
  }

  /** The units of the metrics that are wanted and not yet measured. */
  private get lackingUnits(): Units | undefined {
    const { table, gauges } = this.needsMetrics();
    const wanted: (Units | false)[] = [gauges && "cells", table && this.measuring && this.units];
    const lacks = (units: Units) => this.frame && !this.frame.metrics?.[this.lensKey(units)];
    return wanted.filter((units) => units !== false).find(lacks);
  }

  private get lacksMetrics(): boolean {
    return this.lackingUnits !== undefined;
  }

  /** Whether the frame's values are still those of its growth. */
  private get lacksFindings(): boolean {
    return this.frame?.measured === false && this.frame !== this.sentToMeasure;
  }

  private async askFindings(): Promise<void> {
    const { frame } = this;
    this.sentToMeasure = frame;
    const { findings, serial } = await this.link.send({ kind: "measure" });
    if (frame && serial === frame.serial) Object.assign(frame, findings);
  }

  private async askMetrics(): Promise<void> {
    const { frame, lackingUnits } = this;
    const [lens, key] = [this.lens(lackingUnits), this.lensKey(lackingUnits)];
    const { metrics, error, serial, notes } = await this.link.send({ kind: "metrics", ...lens });
    const found = error ?? (serial === frame?.serial ? metrics : "The map has changed.");
    if (!frame) return;
    frame.metrics = { ...frame.metrics, [key]: found ?? "Python is not ready." };
    const caveats = notes?.filter((note) => !frame.notes.includes(note));
    frame.caveats = { ...frame.caveats, [key]: caveats ?? [] };
  }

  /** Whether a chore is left that the user is waiting to see. The metrics wait for a longer rest
   * if the map is large or they are out of sight, since the next move would have to wait for them. */
  private get urgent(): boolean {
    const isQuick = (this.frame?.inside ?? 0) <= QUICK_CELLS;
    const isWorthIt = this.needsMetrics().gauges || (isQuick && this.areMetricsInSight());
    return this.lacksFindings || this.ranges.urgent || (this.lacksMetrics && isWorthIt);
  }

  close(): void {
    this.closed = true;
    this.link.close();
  }

  private follow(shared: Shared): void {
    if (shared.author === "python" || shared.author === this.link.view) {
      this.store.merge(shared);
    } else if (!this.busy) {
      // Another view is being used. Its frames come here too, so only ask when it has settled.
      this.store.state = shared.state;
      this.store.revision = shared.revision;
      this.wait(REST, () => this.redraw());
      this.changed();
    }
  }

  private async work(): Promise<void> {
    if (this.working) return;
    this.working = true;
    clearTimeout(this.timer);
    try {
      while (!this.closed && (this.stale || this.jobs.length)) {
        if (this.stale) await this.showingWait("Waiting for Python", () => this.draw());
        else await this.jobs.shift()?.();
      }
    } finally {
      this.working = false;
    }
    this.ranges.plan(this.store.state);
    const { urgent } = this;
    if (!this.rested) this.wait(urgent ? PAUSE : REST, () => void this.doChores(!urgent));
  }

  private async showingWait(label: string, job: () => Promise<void>): Promise<void> {
    const timer = setTimeout(() => {
      this.progress ??= { label, share: null };
      this.changed();
    }, SLOW);
    try {
      await job();
    } catch (error) {
      this.say(error instanceof Error ? error.message : String(error), true);
    } finally {
      clearTimeout(timer);
      this.progress = null;
      this.changed();
    }
  }

  private async draw(): Promise<void> {
    const { state, revision } = this.store;
    const { patience } = this;
    this.stale = false;
    this.drawing = true;
    if (patience) this.progress = { label: `Searching for up to ${patience} s`, share: null };
    const start = performance.now();
    // Otherwise a slow machine would drop every map of a drag, and show none until its end.
    const isWanted = (now: number) =>
      !this.stale || (now - this.changedAt < PAUSE && now - start < OVERTAKEN);
    try {
      for (let again = false; isWanted(performance.now()) && !this.closed; again = true) {
        const replied = this.link.send({ kind: "draw", state, revision, again, patience });
        if (this.link.canOverlap && (await this.overlap.isOvertaken(replied, () => this.stale))) {
          void replied.then((reply) => reply.progress || this.conclude(reply));
          return;
        }
        const reply = await replied;
        if (reply.progress && !this.stopping) {
          this.progress = reply.progress;
          this.problem = reply.problem ?? this.problem; // a conflict whose fixes are still to come
          this.changed();
          continue;
        }
        if (!this.stale) await this.frames.unpacked;
        this.conclude(reply);
        return;
      }
    } finally {
      this.drawing = false;
    }
  }

  private conclude({ error, problem, progress }: Reply): void {
    const failure = error && { ...STOPPED, title: "Something went wrong", reason: error };
    this.problem = failure || problem || (progress ? STOPPED : null);
    this.changed();
  }

  private wait(milliseconds: number, then: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(then, milliseconds);
  }

  /** Work that can wait. Each piece is short, and a change of the state ends it. */
  private async doChores(all: boolean): Promise<void> {
    this.working = true;
    while (!this.stale && !this.jobs.length && !this.rested && (all || this.urgent)) {
      if (this.closed) return;
      if (this.lacksFindings) await this.askFindings();
      else if (this.lacksMetrics && (all || !this.ranges.urgent)) await this.askMetrics();
      else this.rested = !(await this.ranges.askNext());
      if (this.rested) await this.link.send({ kind: "rest" }).then(this.onRest);
      this.changed();
    }
    this.working = false;
    void this.work();
  }
}
