/** Sweeping one control: its form, the requests, and the result. */

import { changing, numberBox } from "../controls/fields";
import { button, download, fixed, group, h, rebuilt, setAttribute, setText, shownIf } from "../dom";
import { governed } from "../lessons/rules";
import { split } from "../readings";
import type { Session } from "../session";
import { same } from "../store";
import type { Part } from "../types";
import { choicesOf, stepsOf } from "./choices";
import { MOST_RUNS, proceed, type Run, result, sizeOf } from "./runs";

export function sweep(session: Session): Part {
  let runs: Run[] = [];
  let visit = session.visit;
  let replicates = 1;
  let hasOptions = false; // in a lesson, the form is folded away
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
  const repeats = numberBox(
    "Replicates of the sweep",
    { min: 1, max: session.setup.mostReplicates, step: 1 },
    {
      get: () => replicates,
      set(value) {
        replicates = value ?? replicates;
      },
    },
  );
  const start = () => {
    const [choice, { state }, lens] = [chosen(), session.store, session.lens()];
    if (runs[0]?.going) runs[0].going = false;
    else if (choice) {
      const values = stepsOf(choice, count);
      const classes = session.frame?.classes ?? [];
      const own = { choice, state, lens, values, replicates, classes };
      const run: Run = { ...own, lines: [], points: [], going: true };
      const alike = runs.filter((old) => old.choice.label === choice.label && same(old.lens, lens));
      runs = [run, ...alike.filter(({ points }) => points.length)].slice(0, MOST_RUNS);
      proceed(session, run);
    }
    session.changed();
  };
  const clear = button("Remove earlier sweeps", () => {
    runs = runs.slice(0, 1);
    session.changed();
  });
  const options = button(
    "Options",
    () => {
      hasOptions = !hasOptions;
      session.changed();
    },
    { class: "bare" },
  );
  const isUnfolded = () => hasOptions || !session.step;
  const go = button("", start, { class: "primary" });
  const names = () => new Map(runs[0]?.lines.map(({ key, name }) => [key, `${name} (${key})`]));
  const metric = changing("Metric to plot", () => [...names()], "ED");
  let isMetricSet = false;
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
  const form = group(
    h("div", "contents"),
    which,
    range,
    group(h("div", "line"), repeats, word("times")),
  );
  const hasPoints = () => Boolean(runs[0]?.points.length);
  const all = group(
    el,
    group(
      h("div", "actions"),
      shownIf(isUnfolded, form),
      fixed(go),
      shownIf(hasPoints, metric),
      fixed(status),
      shownIf(() => session.step !== null, fixed(options)),
    ),
    shownIf(
      hasPoints,
      group(
        h("div"),
        rebuilt(
          h("div"),
          () => [
            runs,
            runs[0]?.points.length,
            metric.el.value,
            runs[0]?.choice.get(session.store.state),
          ],
          () => result(session, runs, metric.el.value),
        ),
        shownIf(
          isUnfolded,
          group(
            h("div", "actions"),
            fixed(save),
            shownIf(() => runs.length > 1, fixed(clear)),
          ),
        ),
      ),
    ),
  );
  const forgetOutdated = () => {
    if (visit === session.visit) return;
    for (const run of runs) run.going = false;
    [visit, runs, typed, isMetricSet, hasOptions] = [session.visit, [], {}, false, false];
  };
  const update = () => {
    forgetOutdated();
    el.open ||= session.step !== null;
    if (!el.open) return;
    const [run] = runs;
    which.update();
    if (run?.lines.length && !isMetricSet) {
      metric.update();
      const wanted = session.step?.metrics
        .map((name) => split(name).key)
        .find((key) => names().has(key));
      if (wanted) metric.el.value = wanted;
      isMetricSet = true;
    }
    all.update();
    setText(go, run?.going ? "Stop the sweep" : "Sweep");
    const isCounted = run?.lines.length && (run.going || isUnfolded());
    setText(status, isCounted ? `${run.points.length} of ${sizeOf(run)}` : "");
    setAttribute(options, "aria-expanded", hasOptions);
    go.disabled = !chosen();
  };
  el.addEventListener("toggle", update);
  return governed(session, "sweep", { el, update });
}
