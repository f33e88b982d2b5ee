/** The last few sweeps of one control, and the plot that lays them over each other. */

import { codesOf } from "../cell-values";
import { differences } from "../differences";
import { h, svg, swatch } from "../dom";
import { counted, shown } from "../format";
import type { Session } from "../session";
import type { Lens, MeasuredClass, State, SweepLine, SweepPoint } from "../types";
import { type Curve, chart, DASHES } from "./chart";
import type { Choice } from "./choices";

export interface Run {
  choice: Choice;
  state: State;
  lens: Lens;
  values: number[];
  replicates: number;
  classes: MeasuredClass[];
  lines: SweepLine[];
  /** The replicates of the first value, then those of the second, and so on. */
  points: SweepPoint[];
  going: boolean;
}

export const MOST_RUNS = DASHES.length;

export function sizeOf({ values, replicates }: Run): number {
  return values.length * replicates;
}

/** Each slice is a job of its own, so that the sliders stay alive. */
export function proceed(session: Session, run: Run): void {
  const { choice, values, replicates, lens } = run;
  const { name, tolerance, unit, levels } = choice;
  const start = { name, tolerance, unit, values: levels?.values ?? values, replicates, ...lens };
  session.enqueue("Sweeping", async () => {
    if (!run.going) return;
    const first = run.lines.length ? {} : { ...start, codes: codesOf(session) };
    const reply = await session.link.send({ kind: "sweep", ...first });
    session.passOn(reply);
    run.lines = reply.lines ?? run.lines;
    run.points.push(...(reply.points ?? []));
    if (run.going && run.points.length === sizeOf(run)) session.found.sweeps++;
    run.going &&= !reply.error && run.points.length < sizeOf(run);
    if (reply.error) throw new Error(reply.error);
    if (run.going) proceed(session, run);
  });
}

function curvesOf(run: Run, key: string, age: number): Curve[] {
  const own = [...run.lines.entries()].filter(([, line]) => line.key === key);
  const ofClasses = own.filter(([, { position }]) => position !== null);
  return (ofClasses.length ? ofClasses : own).map(([line, { position }]) => ({
    name: run.classes[position ?? -1]?.name ?? "landscape",
    colour: run.classes[position ?? -1]?.colour ?? "currentColor",
    xs: run.values,
    values: run.values.map((_, i) =>
      run.points
        .slice(i * run.replicates, (i + 1) * run.replicates)
        .flatMap(({ values }) => values[line] ?? []),
    ),
    age,
  }));
}

/** What sets a run apart from another, beside the control that is swept. */
function labelOf({ sources, store }: Session, run: Run, other: Run): string {
  const [one, two] = [run, other].map(({ state }) =>
    store.edited(state, (copy) => run.choice.set(copy, run.values[0] ?? 0)),
  );
  return differences(sources, one, two);
}

/** The newest run comes first. */
export function result(session: Session, runs: Run[], key: string): (Element | false)[] {
  const [run, earlier] = runs;
  if (!run) return [];
  const { store, setup } = session;
  const { choice } = run;
  const curves = runs.flatMap((each, age) => curvesOf(each, key, age));
  const { name = "", unit = "" } = run.lines.find((line) => line.key === key) ?? {};
  const show = (value: number) =>
    store.replace(store.edited(run.state, (state) => choice.set(state, value)));
  const failed = run.points.findIndex(({ reason }) => reason);
  const failures = counted(run.points.filter(({ reason }) => reason).length, "step");
  const captions = choice.levels?.captions;
  const failedAt = Math.floor(failed / run.replicates);
  const where = captions?.[failedAt] ?? shown(run.values[failedAt] ?? 0);
  const titles: [string, string] = [
    choice.label + (choice.tolerance ? ` (±${choice.tolerance})` : ""),
    unit ? `${name} (${unit})` : name,
  ];
  const extras = { captions, marked: choice.get(store.state), isLow: session.isCramped };
  const own = curves.filter(({ age }) => !age);
  const classes = own.length > 1 ? own.map((c) => h("span", "key", swatch(c.colour), c.name)) : [];
  const keys = (earlier ? runs : []).map((each, age) => {
    const line = svg("line", { x2: 22, y1: 4, y2: 4, "stroke-dasharray": DASHES[age] });
    const sample = svg("svg", { width: 22, height: 8, stroke: "currentColor" }, line);
    const words = labelOf(session, each, age ? run : (earlier as Run));
    return h("span", "key", sample, words || (age ? "earlier" : "latest"));
  });
  const band = run.replicates > 1 ? ` The band spans ${run.replicates} replicates.` : "";
  return [
    chart(curves, titles, show, extras),
    h("div", "actions", ...classes, ...keys),
    h(
      "div",
      "hint aside",
      `${setup.readings[key]?.meaning ?? ""} Click a point to see its map.${band}`,
    ),
    failed >= 0 &&
      h("div", "hint", `${failures} gave no map. At ${where}: ${run.points[failed]?.reason}`),
  ];
}
