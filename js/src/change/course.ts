/** A metric over the steps of a change. It is measured by a sweep, once the controls rest. */

import { codesOf } from "../cell-values";
import { changing } from "../controls/fields";
import { button, download, fixed, group, h, rebuilt, shownIf } from "../dom";
import { isFree, isShown } from "../lessons/rules";
import type { Session } from "../session";
import { chart } from "../sweep/chart";
import type { Part, State, SweepLine, SweepPoint } from "../types";
import { showStep } from "./timeline";

const PAUSE = 250; // milliseconds

interface Run {
  settings: string;
  count: number;
  lines: SweepLine[];
  points: SweepPoint[];
}

/** All that decides the values. Any step may be on show. */
function settingsOf({ change, ...rest }: State, lens: string): string {
  return JSON.stringify([{ ...change, step: 0 }, rest, lens]);
}

export function course(session: Session): Part {
  const { store, setup } = session;
  let run: Run | null = null;
  let shown: Run | null = null; // the last that has points, so that the plot does not flicker
  let seen: { state?: State; lens?: string } = {};
  let timer: ReturnType<typeof setTimeout> | undefined;

  const proceed = (own: Run) =>
    session.enqueue("Measuring the steps", async () => {
      // Python has one sweep of the steps. Two runs would split its points, and neither would end.
      if (own !== run || own.settings !== settingsOf(store.state, session.lensKey())) return;
      const values = Array.from({ length: own.count }, (_, step) => step);
      const start = { name: "step", values, ...session.lens(), codes: codesOf(session) };
      const first = own.lines.length ? {} : start;
      const reply = await session.link.send({ kind: "sweep", ofSteps: true, ...first });
      if (reply.error) throw new Error(reply.error);
      own.lines = reply.lines ?? own.lines;
      own.points.push(...(reply.points ?? []));
      if (own.points.length) shown = own;
      if (own.points.length < own.count) proceed(own);
    });
  const follow = () => {
    const { state } = store;
    if (state === seen.state && session.lensKey() === seen.lens) return;
    seen = { state, lens: session.lensKey() };
    const settings = settingsOf(state, session.lensKey());
    if (settings === run?.settings && run.points.length === run.count) return;
    const count = Math.min((state.change?.steps?.length ?? 0) + 1, setup.mostSweepSteps);
    const isSame = settings === run?.settings;
    if (isSame && session.busy && run?.lines.length) return; // it is still at work
    const own: Run = { settings, count, lines: [], points: [] };
    run = own;
    clearTimeout(timer);
    timer = setTimeout(() => proceed(own), PAUSE);
  };

  const names = () =>
    new Map(
      shown?.lines
        .filter(({ position }) => position !== null)
        .map(({ key, name }) => [key, `${name} (${key})`]),
    );
  const metric = changing("Metric over time", () => [...names()], "MESH");
  metric.el.addEventListener("change", () => session.changed());
  const plot = () => {
    const changed = new Set(store.state.change?.steps?.map(({ targets }) => targets.name));
    const own = [...(shown?.lines.entries() ?? [])].filter(([, l]) => l.key === metric.el.value);
    const xs = Array.from({ length: shown?.count ?? 0 }, (_, step) => step);
    const curves = own.flatMap(([i, { position }]) => {
      const { name = "", colour = "" } = session.frame?.classes[position ?? -1] ?? {};
      const values = shown?.points.map((point) => [point.values[i] ?? []].flat()) ?? [];
      return changed.has(name) ? [{ name, colour, xs, values }] : [];
    });
    const { name = "", unit = "" } = own[0]?.[1] ?? {};
    const titles: [string, string] = ["Step", unit ? `${name} (${unit})` : name];
    const choose = (step: number) => isFree(session, "time") && showStep(session, step);
    const extras = { marked: store.state.change?.step, whole: true, isLow: session.isCramped };
    const meaning = setup.readings[metric.el.value]?.meaning;
    return [chart(curves, titles, choose, extras), h("div", "hint aside", meaning)];
  };
  const save = button("Download every step", () =>
    session.enqueue("Packing the steps", async () => {
      const reply = await session.link.send({ kind: "archive", ofSteps: true });
      if (reply.error) throw new Error(reply.error);
      download(reply.name ?? "", reply.body);
    }),
  );
  save.classList.add("ps-aside");
  const inputs = () => [shown, shown?.points.length, metric.el.value, store.state.change?.step];
  const all = shownIf(
    () => shown !== null,
    group(h("div", "stack"), metric, rebuilt(h("div"), inputs, plot), fixed(save)),
  );
  return {
    el: h("div", "course", all.el),
    update() {
      if (!isShown(session, "course")) return;
      follow();
      all.update();
      const isWhole = shown === run && run?.points.length === run?.count;
      all.el.setAttribute("aria-busy", String(!isWhole));
      save.disabled = !isWhole;
    },
  };
}
