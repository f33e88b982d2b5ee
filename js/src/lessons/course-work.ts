/** A student's way through a lesson in steps. The browser keeps it between visits. */

import { isMet, reading } from "../readings";
import type { Session } from "../session";
import { recall, remember } from "../storage";
import { same } from "../store";
import type { LessonStep, Preset, Question, State } from "../types";
import { presetOf } from "./rules";
import { type Snapshot, snapshot } from "./snapshot";

/** What the student has done in one step. */
export interface Work {
  /** The map that the step began with, and the one that it has now. */
  start: State;
  state: State;
  startValues: Record<string, number>;
  prediction?: string;
  isReached?: boolean;
  answers: string[];
  hints: number;
  snapshot?: Snapshot;
}

export type Phase = "prediction" | "goal" | "question" | "done";

const HOLD = 500; // milliseconds for which a goal must be met, so that a drag cannot pass through it
const SAVE_AFTER = 300;

/** It changes with the lesson's content, so that an edited lesson starts afresh. */
function keyOf({ name, steps, state }: Preset): string {
  let hash = 0;
  for (const letter of JSON.stringify([steps, state])) {
    hash = (Math.imul(hash, 31) + (letter.codePointAt(0) ?? 0)) | 0;
  }
  return `lesson ${name} ${hash}`;
}

export function isRight({ choices, number }: Question, answer: string): boolean {
  if (number) return Number(answer) >= number[0] && Number(answer) <= number[1];
  return !choices.length || choices.some(({ text, right }) => right && text === answer);
}

export function phaseOf({ prediction, goal, question }: LessonStep, work?: Work | null): Phase {
  if (prediction && work?.prediction === undefined) return "prediction";
  if (goal.length && !work?.isReached) return "goal";
  const isAnswered = work?.answers.some((answer) => question && isRight(question, answer));
  return question && !isAnswered ? "question" : "done";
}

export class CourseWork {
  lesson: Preset | null = null;
  at = 0;
  /** A step that was never opened has none. */
  works: (Work | null)[] = [];
  private holding: ReturnType<typeof setTimeout> | undefined;
  private saving: ReturnType<typeof setTimeout> | undefined;
  private hasWarned = false;
  // After a reload, the work that was kept is newer than the page's address.
  private isReload = performance
    .getEntriesByType("navigation")
    .some((entry) => (entry as PerformanceNavigationTiming).type === "reload");

  constructor(
    private readonly session: Session,
    private readonly root: Element,
    signal: AbortSignal,
  ) {
    addEventListener("pagehide", () => this.saving && this.save(), { signal });
  }

  get work(): Work | null {
    return this.works[this.at] ?? null;
  }

  get phase(): Phase {
    return this.session.step ? phaseOf(this.session.step, this.work) : "done";
  }

  /** Call this before the page is brought up to date. */
  follow(): void {
    const { session } = this;
    const preset = presetOf(session);
    const lesson = preset?.steps.length ? preset : null;
    if (lesson !== this.lesson) this.begin(lesson);
    session.isLocked = this.phase === "prediction";
    session.stepStart = this.work?.start ?? null;
    if (this.work && this.work.state !== session.store.state) {
      this.work.state = session.store.state;
      this.saveSoon();
    }
    if (!this.isAtGoal()) {
      clearTimeout(this.holding);
      this.holding = undefined;
    } else {
      this.holding ??= setTimeout(() => this.note({ isReached: true }, true), HOLD);
    }
  }

  private isAtGoal(): boolean {
    const { session } = this;
    if (this.phase !== "goal" || session.busy || session.problem) return false;
    return session.step?.goal.every((each) => isMet(each, reading(session, each.metric))) ?? false;
  }

  private begin(lesson: Preset | null): void {
    if (this.saving) this.save();
    const { session } = this;
    const kept = lesson && recall<{ at: number; works: (Work | null)[] }>(keyOf(lesson));
    Object.assign(this, { lesson, at: kept?.at ?? 0, works: kept?.works ?? [] });
    session.step = null;
    if (!lesson) return;
    const { state } = session.store;
    const isFromLink = !same(state, lesson.state) && !(this.isReload && kept);
    this.isReload = false;
    this.enter(this.at, isFromLink ? state : undefined);
  }

  /** Go to a step. One without a recipe of its own goes on with the map on show. */
  enter(at: number, given?: State): void {
    const { session, lesson } = this;
    const step = lesson?.steps[at];
    if (!lesson || !step) return;
    const start = { ...(step.recipe ?? (at ? session.store.state : lesson.state)) };
    start.preset = lesson.name;
    this.at = at;
    this.works[at] ??= { start, state: start, startValues: {}, answers: [], hints: 0 };
    session.step = step;
    session.startValues = this.works[at].startValues;
    session.open(given ?? this.work?.state ?? start, step);
    session.store.forget();
    this.saveSoon();
  }

  /** Leave a step for another, with a picture of how it was left if it has none yet. */
  move(by: number): void {
    this.keepPicture();
    this.enter(this.at + by);
  }

  keepPicture(): void {
    const isWorthIt = this.work && !this.work.snapshot && this.phase !== "prediction";
    if (isWorthIt && (this.phase === "done" || !this.session.step?.goal.length))
      this.note({}, true);
  }

  restart(): void {
    this.works = [];
    this.enter(0);
  }

  note(changes: Partial<Work>, withPicture = false): void {
    const picture = withPicture ? { snapshot: snapshot(this.session, this.root) } : {};
    if (this.work) Object.assign(this.work, changes, picture);
    this.save();
    this.session.changed();
  }

  private saveSoon(): void {
    clearTimeout(this.saving);
    this.saving = setTimeout(() => this.save(), SAVE_AFTER);
  }

  private save(): void {
    clearTimeout(this.saving);
    this.saving = undefined;
    const { lesson, at, works } = this;
    if (!lesson || remember(keyOf(lesson), { at, works }) || this.hasWarned) return;
    this.hasWarned = true;
    this.session.say("This browser will not keep your answers. Save the report before you leave.");
  }
}
