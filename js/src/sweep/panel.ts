/** Sweeping one control: its form, the requests, and the result. */

import { codesOf } from "../cell-values";
import { changing, numberBox } from "../controls/fields";
import { button, download, fixed, group, h, rebuilt, setText, shownIf, swatch } from "../dom";
import { counted, shown } from "../format";
import { governed } from "../lesson";
import type { Session } from "../session";
import type { MeasuredClass, Part, State, SweepLine, SweepPoint, SweepStart } from "../types";
import { chart } from "./chart";
import { type Choice, choicesOf, stepsOf } from "./choices";

interface Run {
  choice: Choice;
  state: State;
  values: number[];
  classes: MeasuredClass[];
  lines: SweepLine[];
  points: SweepPoint[];
  going: boolean;
}

/** Each slice is a job of its own, so that the sliders stay alive. */
function proceed(session: Session, run: Run): void {
  const { choice, values } = run;
  const start: SweepStart = {
    name: choice.name,
    tolerance: choice.tolerance,
    unit: choice.unit,
    values: choice.levels?.values ?? values,
    units: session.units,
  };
  session.enqueue("Sweeping", async () => {
    if (!run.going) return;
    const first = run.lines.length ? {} : { ...start, codes: codesOf(session) };
    const reply = await session.link.send({ kind: "sweep", ...first });
    session.passOn(reply);
    run.lines = reply.lines ?? run.lines;
    run.points.push(...(reply.points ?? []));
    run.going &&= !reply.error && run.points.length < values.length;
    if (reply.error) throw new Error(reply.error);
    if (run.going) proceed(session, run);
  });
}

function result(session: Session, run: Run, key: string): (Element | false)[] {
  const own = [...run.lines.entries()].filter(([, line]) => line.key === key);
  const ofClasses = own.filter(([, { position }]) => position !== null);
  const curves = (ofClasses.length ? ofClasses : own).map(([i, { position }]) => ({
    name: run.classes[position ?? -1]?.name ?? "landscape",
    colour: run.classes[position ?? -1]?.colour ?? "currentColor",
    values: run.points.map(({ values }) => values[i]),
  }));
  const { name = "", unit = "" } = own[0]?.[1] ?? {};
  const show = (value: number) => {
    const { store } = session;
    store.replace(store.edited(run.state, (state) => run.choice.set(state, value)));
  };
  const failed = run.points.findIndex(({ reason }) => reason);
  const failures = counted(run.points.filter(({ reason }) => reason).length, "step");
  const captions = run.choice.levels?.captions;
  const failedAt = captions?.[failed] ?? shown(run.values[failed] ?? 0);
  const within = run.choice.tolerance ? ` (±${run.choice.tolerance})` : "";
  return [
    chart(
      run.values,
      curves,
      [run.choice.label + within, unit ? `${name} (${unit})` : name],
      show,
      { captions },
    ),
    h("div", "actions", ...curves.map((c) => h("span", "key", swatch(c.colour), c.name))),
    h("div", "hint", "Click a point to see its map."),
    failed >= 0 &&
      h("div", "hint", `${failures} gave no map. At ${failedAt}: ${run.points[failed]?.reason}`),
  ];
}

export function sweep(session: Session): Part {
  let run: Run | null = null;
  let typed: { name?: string; from?: number; to?: number } = {};
  let count = 11;
  const listed = () => choicesOf(session).map(({ name, label }): [string, string] => [name, label]);
  const which = changing("Control to sweep", listed, "");
  const chosen = () => {
    const choice = choicesOf(session).find(({ name }) => name === which.el.value);
    if (typed.name !== choice?.name) typed = { name: choice?.name };
    return choice && { ...choice, ...typed };
  };
  const end = (key: "from" | "to") =>
    numberBox(
      `Sweep ${key}`,
      { min: -1e9 },
      {
        get: () => chosen()?.[key] ?? null,
        set(value) {
          chosen(); // it drops what was typed for another control, and must not drop this
          typed[key] = value ?? 0;
        },
      },
    );
  const steps = numberBox(
    "Steps of the sweep",
    { min: 2, max: session.setup.mostSweepSteps, step: 1 },
    {
      get: () => count,
      set(value) {
        count = value ?? count;
      },
    },
  );
  const start = () => {
    const [choice, { state }] = [chosen(), session.store];
    if (run?.going) run.going = false;
    else if (choice) {
      const values = stepsOf(choice, count);
      const classes = session.frame?.classes ?? [];
      run = { choice, state, values, classes, lines: [], points: [], going: true };
      proceed(session, run);
    }
    session.changed();
  };
  const go = button("", start, { class: "primary" });
  const names = () => new Map(run?.lines.map(({ key, name }) => [key, `${name} (${key})`]));
  const metric = changing("Metric to plot", () => [...names()], "ED");
  for (const { el } of [which, metric]) el.addEventListener("change", () => session.changed());
  const save = button("Download the sweep", () =>
    session.enqueue("Packing the sweep", async () => {
      const { error, name = "", body } = await session.link.send({ kind: "archive" });
      if (error) throw new Error(error);
      download(name, body);
    }),
  );
  const word = (text: string) => fixed(h("span", "unit", text));
  const span = [word("from"), end("from"), word("to"), end("to"), word("in"), steps, word("steps")];
  const range = shownIf(() => !chosen()?.levels, group(h("div", "line"), ...span));
  const status = h("span", { class: "hint", role: "status" });
  const el = h("details", "sweep", h("summary", {}, "Sweep a control"));
  const all = group(
    el,
    group(h("div", "actions"), which, range, fixed(go), fixed(status)),
    shownIf(
      () => Boolean(run?.points.length),
      group(
        h("div"),
        group(h("div", "actions"), metric, fixed(save)),
        rebuilt(
          h("div"),
          () => [run, run?.points.length, metric.el.value],
          () => (run ? result(session, run, metric.el.value) : []),
        ),
      ),
    ),
  );
  const update = () => {
    all.update();
    setText(go, run?.going ? "Stop the sweep" : "Sweep");
    setText(status, run?.lines.length ? `${run.points.length} of ${run.values.length}` : "");
    go.disabled = !chosen();
  };
  el.addEventListener("toggle", update);
  return governed(session, "sweep", { el, update: () => el.open && update() });
}
