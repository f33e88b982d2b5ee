/** Where a teacher writes a lesson. Python checks it whenever it is tried, shared or saved. */

import { showLink } from "../dialogs";
import { button, download, h, rebuilt, shownIf } from "../dom";
import type { CourseWork } from "../lessons/course-work";
import type { Session } from "../session";
import { recall, remember } from "../storage";
import type { LessonStep, Part, Preset, Reply, State } from "../types";
import { textField } from "./fields";
import { stepForm, withoutPreset } from "./step-form";

interface Draft {
  name: string;
  about: string;
  steps: LessonStep[];
}

export class Editor {
  readonly part: Part;
  private mode: "closed" | "writing" | "trying" = "closed";
  private draft: Draft = { name: "", about: "", steps: [] };
  private at = 0;
  private drawn = 0;
  /** The map that the teacher had before trying the lesson. */
  private before: State | null = null;
  private readonly status = h("p", { class: "missed", role: "alert" });

  constructor(
    private readonly session: Session,
    private readonly course: CourseWork,
    private readonly root: HTMLElement,
  ) {
    const el = h("section", { class: "editor", "aria-label": "Lesson editor" });
    for (const name of ["input", "change"]) el.addEventListener(name, () => this.keep());
    const form = rebuilt(
      el,
      () => [this.drawn],
      () => this.form(),
    );
    this.part = shownIf(() => this.mode === "writing", form);
  }

  /** Go on with the draft that the browser has kept, or begin one. */
  write(): void {
    this.open(recall<Draft>("draft") ?? this.blank());
  }

  /** It takes the place of the draft, after asking if that has anything to lose. */
  editCopy({ name, about, instructions, steps, state }: Preset): void {
    if (recall("draft") && !confirm("This replaces the lesson that you were writing.")) return;
    const [first = { ...this.freshStep(), text: instructions }, ...rest] = structuredClone(steps);
    first.recipe ??= withoutPreset(state);
    this.open({ name, about, steps: [first, ...rest] });
  }

  /** What leads back from a lesson that is being tried. */
  get wayBack(): (() => void) | null {
    if (this.mode !== "trying" || this.course.lesson?.name !== this.draft.name.trim()) return null;
    return () => {
      this.mode = "writing";
      if (this.before) this.session.open(this.before);
    };
  }

  private blank(): Draft {
    const recipe = withoutPreset(this.session.store.state);
    return { name: "My lesson", about: "", steps: [{ ...this.freshStep(), recipe }] };
  }

  private freshStep(): LessonStep {
    const words = { title: "", text: "", ending: "", hints: [] };
    return { ...words, shown: [], spans: {}, layer: "flat", metrics: [], goal: [] };
  }

  private open(draft: Draft): void {
    Object.assign(this, { draft, at: 0, mode: "writing" });
    this.session.store.replace(withoutPreset(this.session.store.state)); // so all controls are free
    this.redraw();
  }

  private keep(): void {
    remember("draft", this.draft);
  }

  private redraw(): void {
    this.drawn++;
    this.status.textContent = "";
    this.session.changed();
  }

  private edit(change: (steps: LessonStep[]) => unknown): () => void {
    return () => {
      const { steps } = this.draft;
      const first = steps[0]?.recipe;
      change(steps);
      this.at = Math.min(this.at, steps.length - 1);
      if (steps[0]) steps[0].recipe ??= first;
      this.keep();
      this.redraw();
    };
  }

  private checked(then: (reply: Reply, preset: Preset) => unknown): () => void {
    const { session } = this;
    return () =>
      session.enqueue("Checking the lesson", async () => {
        const name = this.draft.name.trim() || "My lesson";
        // The first step's map is the lesson's own, and is stored once.
        const steps = this.draft.steps.map((step, i) =>
          i ? step : { ...step, recipe: undefined },
        );
        const lesson = { ...this.draft, name, steps, recipe: this.draft.steps[0]?.recipe };
        const reply = await session.link.send({ kind: "lesson", lesson });
        this.status.textContent = reply.error ?? "";
        if (reply.preset) await then(reply, session.addLesson(reply.preset));
      });
  }

  private actions(): HTMLElement {
    const { session, root } = this;
    const tryOut = this.checked((_, preset) => {
      Object.assign(this, { mode: "trying", before: withoutPreset(session.store.state) });
      session.open(preset.state);
      this.course.follow();
      this.course.restart();
    });
    const share = this.checked(({ link }, { state }) => {
      const address = session.setup.links ? location.origin + location.pathname : "";
      const where = address ? "" : " Add it to the address of any patchscape site.";
      const file = state.terrain.sha256 ? (state.terrain.raster ?? "terrain") : null;
      return showLink(root, `${address}#${link}`, file, `This link opens the lesson.${where}`);
    });
    const save = this.checked(({ body }) => download("lesson.json", body));
    const afresh = () => {
      if (!confirm("This erases the lesson that you are writing.")) return;
      remember("draft", null);
      this.write();
    };
    const close = () => {
      this.mode = "closed";
      session.changed();
    };
    return h(
      "div",
      "actions",
      button("Try it as a student", tryOut, { class: "primary" }),
      button("Share the lesson", share),
      button("Save the lesson", save),
      button("New lesson", afresh, { class: "bare onward" }),
      button("Close the editor", close, { class: "bare" }),
    );
  }

  private tabs(): HTMLElement {
    const { at, draft } = this;
    const go = (to: number) => this.edit(() => Object.assign(this, { at: to }));
    const tabs = draft.steps.map((_, i) =>
      button(`Step ${i + 1}`, go(i), {
        "aria-pressed": String(i === at),
        "data-keep": `step ${i}`,
      }),
    );
    const add = this.edit((steps) => steps.splice(++this.at, 0, this.freshStep()));
    const earlier = this.edit((steps) => steps.splice(--this.at, 0, ...steps.splice(at, 1)));
    const remove = this.edit((steps) => steps.splice(at, 1));
    return h(
      "div",
      "actions",
      ...tabs,
      button("Add a step", add, { "data-keep": "add step" }),
      at > 0 && button("Move it earlier", earlier, { class: "bare" }),
      tabs.length > 1 && button("Remove this step", remove, { class: "bare" }),
    );
  }

  private form(): HTMLElement[] {
    const { draft, at, session } = this;
    const step = draft.steps[at];
    const state = draft.steps.findLast(({ recipe }, i) => recipe && i <= at)?.recipe;
    if (!step || !state) return [];
    const redraw = this.edit(() => {});
    return [
      h("h2", {}, "Write a lesson"),
      h("p", "hint", "Set up a step's map in the explorer below. Your browser keeps the draft."),
      h(
        "div",
        "row",
        textField("Name of the lesson", draft.name, (name) => Object.assign(draft, { name })),
        textField("What it is about", draft.about, (about) => Object.assign(draft, { about })),
      ),
      this.tabs(),
      h("div", "parts", ...stepForm(session, step, state, at === 0, redraw)),
      this.status,
      this.actions(),
    ];
  }
}
