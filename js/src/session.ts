/** What the explorer knows, and the one queue of requests to Python: the picture comes first. */

import { type Link, unpack } from "./link";
import { Store, same } from "./store";
import type { Bounds, Frame, FrameHeader, Problem, Progress, Setup, Shared } from "./types";

const QUIET = 150; // milliseconds without a change before the ranges are asked for
const SLOW = 300; // and before a wait is shown

const STOPPED: Problem = {
  title: "Stopped",
  reason: "The map does not show the current settings.",
  marks: [],
  fixes: [],
  stopped: true,
};

/** A target whose slider shows what the others allow. */
export interface Slot {
  position: number | null;
  key: string;
}

export function controlName({ position, key }: Slot): string {
  return position === null ? key : `${position}.${key}`;
}

export class Session {
  readonly setup: Setup;
  readonly store: Store;
  frame: Frame | null = null;
  pinned: Frame | null = null;
  problem: Problem | null = null;
  progress: Progress | null = null;
  notice: { text: string; error: boolean } | null = null;
  ranges = new Map<string, Bounds | null>();

  private stale = false;
  private drawing = false;
  private patient = false;
  private stopping = false;
  private working = false;
  private rested = false;
  private closed = false;
  private scheduled = false;
  private decoding: Promise<void> = Promise.resolve();
  private relief: { serial: number; bytes: Uint8Array } | null = null;
  private readonly jobs: (() => Promise<void>)[] = [];
  private unranged: Slot[] = [];
  private rangedFor: unknown = null;
  private quiet: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly link: Link,
    private readonly render: () => void,
  ) {
    this.setup = JSON.parse(link.text("setup"));
    this.store = new Store(JSON.parse(link.text("shared")), () => this.redraw());
    link.watch("shared", () => this.follow(JSON.parse(link.text("shared"))));
    link.watch("frame", () => this.decode());
    link.watch("relief", () => this.decode());
    this.decode();
    this.redraw();
  }

  /** Whether the map is behind the controls. */
  get busy(): boolean {
    return this.stale || this.drawing;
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

  redraw(patient = false): void {
    this.stale = true;
    this.stopping = this.rested = false;
    this.patient = patient;
    this.changed();
    void this.work();
  }

  stop(): void {
    this.stopping = true;
  }

  /** Run an exchange with Python once the map is up to date. */
  enqueue(label: string, job: () => Promise<void>): void {
    this.jobs.push(() => this.showingWait(label, job));
    void this.work();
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
      clearTimeout(this.quiet);
      this.quiet = setTimeout(() => this.redraw(), 10 * QUIET);
      this.changed();
    }
  }

  private decode(): void {
    this.decoding = this.decoding.then(async () => {
      const [frame, relief] = [this.link.bytes("frame"), this.link.bytes("relief")];
      if (!frame) return;
      const [header, body] = await unpack<FrameHeader>(frame);
      if (header.serial === this.frame?.serial && this.frame.terrain) return;
      if (relief && header.relief !== this.relief?.serial) {
        const [{ serial }, bytes] = await unpack<{ serial: number }>(relief);
        this.relief = { serial, bytes };
      }
      const wide = header.cellBytes === 2;
      const cells = wide ? new Uint16Array(body.buffer, body.byteOffset) : body;
      const terrain = header.relief === this.relief?.serial ? this.relief.bytes : null;
      this.frame = { ...header, cells, terrain };
      this.changed();
    });
  }

  private async work(): Promise<void> {
    if (this.working) return;
    this.working = true;
    clearTimeout(this.quiet);
    try {
      while (!this.closed && (this.stale || this.jobs.length)) {
        if (this.stale) await this.showingWait("Waiting for Python", () => this.draw());
        else await this.jobs.shift()?.();
      }
    } finally {
      this.working = false;
    }
    if (!this.rested) this.quiet = setTimeout(() => void this.doChores(), QUIET);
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
    const { patient } = this;
    this.stale = false;
    this.drawing = true;
    if (patient) this.progress = { label: "Searching for up to 30 s", share: null };
    try {
      for (let again = false; !this.stale && !this.closed; again = true) {
        const reply = await this.link.send({ kind: "draw", state, revision, again, patient });
        if (reply.progress && !this.stopping) {
          this.progress = reply.progress;
          this.changed();
          continue;
        }
        await this.decoding;
        const failure = reply.error && {
          ...STOPPED,
          title: "Something went wrong",
          reason: reply.error,
        };
        this.problem = failure || reply.problem || (reply.progress ? STOPPED : null);
        return;
      }
    } finally {
      this.drawing = false;
    }
  }

  /** Ask for the sliders' ranges one at a time, so that a change waits for one at most. */
  private async doChores(): Promise<void> {
    if (this.working || this.closed) return;
    this.working = true;
    const { targets } = this.store.state;
    if (!same(targets, this.rangedFor)) {
      this.rangedFor = targets;
      this.unranged = this.slots();
    }
    while (!this.stale && !this.jobs.length && !this.rested && !this.closed) {
      const slot = this.unranged.shift();
      this.rested = !slot;
      const reply = await this.link.send(slot ? { kind: "range", ...slot } : { kind: "rest" });
      if (slot) this.ranges.set(controlName(slot), reply.range ?? null);
      this.changed();
    }
    this.working = false;
    void this.work();
  }

  /** The targets that have sliders, those in conflict first. */
  private slots(): Slot[] {
    const { targets } = this.store.state;
    const slots: Slot[] = (targets?.classes ?? []).flatMap((entry, position) =>
      Object.keys(entry).flatMap((key) => (Array.isArray(entry[key]) ? [{ position, key }] : [])),
    );
    if (targets?.NON_FOCAL_PLAND) slots.push({ position: null, key: "NON_FOCAL_PLAND" });
    const marked = (slot: Slot) => Number(this.problem?.marks.includes(controlName(slot)) ?? false);
    return slots.sort((a, b) => marked(b) - marked(a));
  }
}
