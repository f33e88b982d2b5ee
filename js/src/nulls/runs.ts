/** The null maps that have been measured on each rung, for as long as they suit the state. */

import type { Session } from "../session";
import type { Lens, Nulls, State } from "../types";

export interface Run extends Nulls {
  count: number;
  going: boolean;
}

/** All that decides the distributions. Any rung and any seed may be on show. */
function settingsOf({ null_model: model, seed: _, ...rest }: State, lens: string): string {
  return JSON.stringify([{ ...model, keep: "" }, rest, lens]);
}

export class Runs {
  readonly byRung = new Map<string, Run>();
  private last: { state?: State; lens?: string; settings?: string } = {};

  constructor(private readonly session: Session) {}

  /** Drop the runs if they are of another real map, or were made with other settings. */
  forgetOutdated(): void {
    const { store, visit } = this.session;
    const lens = `${this.session.lensKey()} ${visit}`;
    if (store.state === this.last.state && lens === this.last.lens) return;
    const settings = settingsOf(store.state, lens);
    if (settings !== this.last.settings) {
      this.stop();
      this.byRung.clear();
    }
    this.last = { state: store.state, lens, settings };
  }

  get isGoing(): boolean {
    return [...this.byRung.values()].some(({ going }) => going);
  }

  stop(): void {
    for (const run of this.byRung.values()) run.going = false;
  }

  /** On the rung that is on show. */
  start(rung: string, count: number): void {
    const run: Run = { lines: [], seeds: [], failures: [], count, going: true };
    this.byRung.set(rung, run);
    this.proceed(rung, run, { count, ...this.session.lens() });
  }

  /** Each slice is a job of its own, so that the controls stay alive. */
  private proceed(rung: string, run: Run, first: { count?: number } & Partial<Lens> = {}): void {
    const { session } = this;
    session.enqueue("Making null maps", async () => {
      const model = session.store.state.null_model;
      run.going &&= Boolean(model) && (!first.count || model?.keep === rung);
      if (!run.going) return;
      const reply = await session.link.send({ kind: "nulls", rung, ...first });
      session.passOn(reply);
      Object.assign(run, reply.nulls);
      run.going &&= !reply.error && run.seeds.length + run.failures.length < run.count;
      if (reply.error) throw new Error(reply.error);
      if (run.going) this.proceed(rung, run);
    });
  }
}
