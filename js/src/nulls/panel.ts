/** The null test: the ladder of rungs, each with its distribution, and the classes that move. */

import { captioned, changing, named, select, words } from "../controls/fields";
import {
  button,
  download,
  fixed,
  group,
  h,
  keyed,
  rebuilt,
  setText,
  shownIf,
  uniqueId,
} from "../dom";
import { counted, shown } from "../format";
import { isShown } from "../lessons/rules";
import { split } from "../readings";
import type { Session } from "../session";
import type { NullLine, Part, Rung } from "../types";
import { dots } from "./dots";
import { type Run, Runs } from "./runs";

const ROLES = { moves: "Moves", stays: "Stays", background: "Background" };
const COUNTS = { 39: "39 maps", 99: "99 maps", 199: "199 maps", 999: "999 maps" };
const UNUSUAL = 0.05;

function idOf({ key, position }: NullLine): string {
  return `${key} ${position}`;
}

/** What the distribution says, in words. */
function verdict({ p, observed, mean, fixed }: NullLine, run: Run): string {
  if (fixed) return "This null model holds it fixed, so there is nothing to test.";
  if (p === null) return "It is not defined on these maps.";
  const made = run.seeds.length + run.failures.length;
  if (run.going) return `${made} of ${run.count} maps…`;
  const from = `p = ${shown(p, 2)}, from ${counted(run.seeds.length, "map")}`;
  if (2 / (run.seeds.length + 1) > UNUSUAL) return `Too few maps to tell: ${from}.`;
  if (p > UNUSUAL) return `As by chance: ${from}.`;
  return `${(observed ?? 0) > (mean ?? 0) ? "Higher" : "Lower"} than by chance: ${from}.`;
}

function result(session: Session, rung: Rung, run: Run, id: string): (Element | false)[] {
  const line = run.lines.find((each) => idOf(each) === id);
  const failures = `${counted(run.failures.length, "map")} failed. ${run.failures[0]}`;
  const failed = run.failures.length > 0 && h("div", "missed", failures);
  if (!run.seeds.length) return [failed];
  if (!line) return [h("div", "hint", "These maps have too many patches to measure that.")];
  const colour = session.frame?.classes[line.position ?? -1]?.colour ?? "currentColor";
  const show = (which: number) =>
    session.store.edit((state) => {
      const seed = run.seeds[which] ?? "";
      Object.assign(state, { seed: Number.isSafeInteger(Number(seed)) ? Number(seed) : seed });
      Object.assign(state.null_model ?? {}, { keep: rung.name });
    });
  const hasDots = !line.fixed && line.values.some((value) => value !== null);
  return [hasDots && dots(line, colour, show), h("div", "verdict", verdict(line, run)), failed];
}

function rungCard(session: Session, runs: Runs, rung: Rung, name: string, id: () => string): Part {
  const radio = h("input", { type: "radio", name, "aria-label": rung.title });
  radio.addEventListener("change", () => session.store.set(["null_model", "keep"], rung.name));
  const about = h("span", {}, h("b", {}, rung.title), h("span", "hint", rung.about));
  const run = () => runs.byRung.get(rung.name);
  const found = rebuilt(
    h("div"),
    () => [run(), run()?.seeds.length, run()?.failures.length, run()?.going, id()],
    () => {
      const own = run();
      return own ? result(session, rung, own, id()) : [];
    },
  );
  const label = h("label", {}, radio, about);
  const el = h("div", "card rung", label, found.el);
  return {
    el,
    update() {
      radio.checked = session.store.state.null_model?.keep === rung.name;
      label.hidden = !isShown(session, "rung");
      el.hidden = label.hidden && !radio.checked;
      found.update();
    },
  };
}

function roles(session: Session): Part {
  const { store } = session;
  const classes = () => store.state.null_model?.classes ?? [];
  const choice = (position: number) => {
    const name = classes()[position]?.name ?? "";
    const list = select(`Role of ${name}`, ROLES, {
      get: () => String(classes()[position]?.role ?? "stays"),
      set: (role) =>
        store.edit((state) => {
          state.null_model?.classes.forEach((each, i) => {
            if (i === position) each.role = role;
            else if (role === "background" && each.role === role) each.role = "moves";
          });
        }),
    });
    return captioned(name, list);
  };
  const keys = () => classes().map(({ name }, i) => `${i} ${name}`);
  const list = keyed(h("div", "stack"), keys, (key) => choice(Number.parseInt(key, 10)));
  return named(
    session,
    "classes",
    shownIf(() => classes().length > 1, list),
  );
}

export function nullPanel(session: Session): Part {
  const { store, setup } = session;
  const runs = new Runs(session);
  const lines = () => [...runs.byRung.values()].flatMap((run) => run.lines);
  const titled = (line: NullLine): [string, string] => {
    const hasOthers = lines().some(({ position }) => position !== line.position);
    const owner = store.state.null_model?.classes[line.position ?? -1]?.name;
    const unit = line.unit ? ` (${line.unit})` : "";
    return [idOf(line), `${hasOthers ? `${owner}: ` : ""}${line.name}${unit}`];
  };
  const wanted = () => [...(session.step?.metrics.map((name) => split(name).key) ?? []), "ENN_MN"];
  const first = () => wanted().flatMap((key) => lines().find((line) => line.key === key) ?? [])[0];
  const metric = changing(
    "Metric to test",
    () => [...new Map([first() ?? [], lines()].flat().map(titled))],
    "",
  );
  metric.el.addEventListener("change", () => session.changed());
  let count = "99";
  const counts = select("Null maps to make", COUNTS, {
    get: () => count,
    set(value) {
      count = value;
    },
  });
  const start = () => {
    if (runs.isGoing) runs.stop();
    else runs.start(store.state.null_model?.keep ?? "", Number(count));
    session.changed();
  };
  const go = button("", start, { class: "primary" });
  const done = () => [...runs.byRung].filter(([, run]) => run.lines.length).map(([rung]) => rung);
  const save = button("Download the table", () =>
    session.enqueue("Writing the table", async () => {
      const rungs = setup.rungs.map(({ name }) => name).filter((name) => done().includes(name));
      const { error, name = "", body } = await session.link.send({ kind: "nullTable", rungs });
      if (error) throw new Error(error);
      download(name, body);
    }),
  );
  const name = uniqueId();
  const cards = setup.rungs.map((rung) =>
    rungCard(session, runs, rung, name, () => metric.el.value),
  );
  const hasResults = () => done().length > 0 && isShown(session, "rung");
  const chosen = (of: NullLine[]) => of.find((line) => idOf(line) === metric.el.value);
  const meaning = words("hint", () => setup.readings[chosen(lines())?.key ?? ""]?.meaning ?? "");
  const hint = "Each dot is a null map. Click one to see it.";
  const all = group(
    h("section", { class: "targets nulls", "aria-label": "Null test" }, h("h2", {}, "Null test")),
    group(
      h("div", "stack"),
      named(
        session,
        "null_test",
        group(
          h("div", "actions"),
          fixed(go),
          shownIf(() => isShown(session, "rung"), counts),
        ),
      ),
      shownIf(hasResults, group(h("div", "stack"), metric, meaning)),
      group(h("div", { class: "stack", role: "radiogroup", "aria-label": "Null model" }), ...cards),
      shownIf(hasResults, group(h("div", "actions"), fixed(save), fixed(h("span", "hint", hint)))),
      words("hint aside", () => session.frame?.kept.join(" ") ?? ""),
      roles(session),
    ),
  );
  return {
    el: all.el,
    update() {
      runs.forgetOutdated();
      metric.update();
      all.update();
      const run = runs.byRung.get(store.state.null_model?.keep ?? "");
      const p = run && !run.going ? (chosen(run.lines)?.p ?? null) : null;
      if (p !== session.found.nullP) session.changed();
      session.found.nullP = p;
      setText(go, runs.isGoing ? "Stop the test" : "Test this null model");
      go.disabled = Boolean(session.problem) && !runs.isGoing;
    },
  };
}
