/** The state, with its history. */

import type { Sources } from "./sources";
import type { Path, Shared, Source, State } from "./types";

const LONGEST_HISTORY = 200;
const GESTURE_GAP = 1000;

type Tree = Record<string | number, unknown>;

export function valueAt(state: State, path: Path): unknown {
  return path.reduce<unknown>((part, step) => (part as Tree | undefined)?.[step], state);
}

/** Set a value inside a state. Null and undefined remove the key. */
export function setAt(state: State, path: Path, value: unknown): void {
  const parent = valueAt(state, path.slice(0, -1)) as Tree | undefined;
  const key = path.at(-1);
  if (!parent || key === undefined) return;
  if (value === null || value === undefined) delete parent[key];
  else parent[key] = value;
}

export function same(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export class Store {
  state: State;
  /** The last of Python's changes that the state includes. */
  revision: number;
  readonly past: State[] = [];
  readonly future: State[] = [];
  private gesture = { name: "", at: 0 };

  constructor(
    shared: Shared,
    private readonly sources: Sources,
    private readonly changed: () => void,
  ) {
    this.state = shared.state;
    this.revision = shared.revision;
  }

  /** The part of the state that holds the classes and the grid. */
  get source(): Source {
    return this.sources.partOf(this.state);
  }

  get sourceKey(): string {
    return this.sources.keyOf(this.state);
  }

  /** Change the state. Changes in quick succession under one name are undone together. */
  edit(change: (state: State) => void, gesture = ""): void {
    this.replace(this.edited(this.state, change), gesture);
  }

  /** A changed copy of a state. Its source drops whatever the change has outdated. */
  edited(state: State, change: (state: State) => void): State {
    const next = structuredClone(state);
    change(next);
    this.sources.kindOf(next).followEdit(next, state, this.sources.setup);
    return next;
  }

  set(path: Path, value: unknown, gesture = ""): void {
    this.edit((state) => setAt(state, path, value), gesture);
  }

  replace(next: State, gesture = ""): void {
    if (same(next, this.state)) return;
    const now = performance.now();
    if (!gesture || gesture !== this.gesture.name || now - this.gesture.at > GESTURE_GAP) {
      this.past.push(this.state);
      this.past.splice(0, this.past.length - LONGEST_HISTORY);
    }
    this.gesture = { name: gesture, at: now };
    this.future.length = 0;
    this.state = next;
    this.changed();
  }

  /** Empty the history, so that no undo leads out of a lesson's step. */
  forget(): void {
    this.past.length = this.future.length = 0;
  }

  undo(): void {
    this.travel(this.past, this.future);
  }

  redo(): void {
    this.travel(this.future, this.past);
  }

  private travel(from: State[], to: State[]): void {
    const next = from.pop();
    if (!next) return;
    to.push(this.state);
    this.gesture.name = "";
    this.state = next;
    this.changed();
  }

  /** Take over what Python changed, leaving the rest, which the user may be dragging. */
  merge(shared: Shared): void {
    const next = structuredClone(this.state);
    for (const [name, revision] of Object.entries(shared.changed)) {
      const path = name.split(".");
      if (revision > this.revision) setAt(next, path, valueAt(shared.state, path));
    }
    this.revision = Math.max(this.revision, shared.revision);
    this.replace(next, "python");
  }
}
