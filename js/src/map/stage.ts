/** The maps, with their legend and tools. */

import { timeline } from "../change/timeline";
import { button, fixed, group, h, iconButton, rebuilt, shownIf, swatch, uniqueId } from "../dom";
import type { Files } from "../files";
import { hasEffect, optionValue, rungOf, usesTerrain } from "../options";
import type { Session } from "../session";
import { problemPanel, progressPanel } from "../status";
import { same } from "../store";
import type { Option, Part, Setup, State } from "../types";
import { Camera } from "./camera";
import { HEIGHT_COLOURS, LAYERS, type Layer } from "./paint";
import { MapView } from "./view";

type Setting = [name: string, get: (state: State) => unknown];

const OTHER_SETTINGS: Setting[] = [
  ["model", ({ terrain }) => terrain.model],
  ["roughness", ({ terrain }) => terrain.roughness],
  ["rung", (state) => state.null_model?.keep],
  ["step", (state) => state.change?.step],
  ["seed", ({ seed }) => seed],
];

function settingOf(option: Option): Setting {
  const shown = (value: unknown) => (typeof value === "boolean" ? (value ? "on" : "off") : value);
  return [option.label.toLowerCase(), (state) => shown(optionValue(state, option)) ?? "none"];
}

/** The settings in which one state differs from another. Targets are compared in the table. */
function differences(setup: Setup, state?: State, other?: State): string {
  if (!state || !other) return "";
  const effective = setup.options.filter((option) => hasEffect(setup, state, option));
  const differing = [...effective.map(settingOf), ...OTHER_SETTINGS].filter(
    ([, get]) => get(state) !== undefined && !same(get(state), get(other)),
  );
  return differing.map(([name, get]) => `${name} ${get(state)}`).join(", ");
}

export function stage(session: Session, files: Files): Part & { close(): void } {
  const { matrixColour, markColours } = session.setup;
  const camera = new Camera(() => {
    current.draw();
    pinned.draw();
  });
  const current = new MapView("Landscape", camera, session.setup);
  const pinned = new MapView("Pinned landscape", camera, session.setup);

  const name = uniqueId();
  const layers = Object.entries(LAYERS).map(([key, text]) => {
    const radio = h("input", { type: "radio", name, value: key });
    radio.addEventListener("change", () => {
      session.layer = key as Layer;
      session.changed();
    });
    return h("label", {}, radio, h("span", {}, text));
  });
  const tools = h(
    "div",
    "map-tools",
    h("div", { class: "layers", role: "radiogroup", "aria-label": "Map layer" }, ...layers),
    iconButton("plus", "Zoom in", () => camera.zoomBy(2)),
    iconButton("minus", "Zoom out", () => camera.zoomBy(0.5)),
    iconButton("fit", "Show the whole map", () => camera.fit()),
  );
  const key = (colour: string, text: string) => h("span", "key", swatch(colour), text);
  const legend = rebuilt(
    h("div", { class: "legend", role: "group", "aria-label": "Legend" }),
    () => [session.frame, session.layer],
    () => {
      const ramp = swatch(`linear-gradient(to right, ${HEIGHT_COLOURS.join()})`);
      if (session.layer === "terrain") return [h("span", "key ramp", "low", ramp, "high")];
      const classes = session.frame?.classes.map(({ colour, name }) => key(colour, name)) ?? [];
      const marks = [key(markColours[0], "lost"), key(markColours[1], "gained")];
      return [
        ...classes,
        key(matrixColour, "matrix"),
        ...(session.layer === "change" ? marks : []),
      ];
    },
  );
  const restore = () => session.pinned && session.store.replace(session.pinned.state);
  const caption = (title: "Pinned" | "Now") =>
    rebuilt(
      h("div", "map-caption"),
      () => [session.frame, session.pinned],
      () => {
        const real = session.pinned?.real;
        if (real && title === "Pinned") return [h("b", {}, "Real map"), h("span", "hint", real)];
        const rung = rungOf(session.setup, session.frame?.state);
        if (real && rung) return [h("b", {}, "Null map"), h("span", "hint", rung.title)];
        const states = [real ? undefined : session.pinned?.state, session.frame?.state];
        const [state, other] = title === "Now" ? states.reverse() : states;
        const back = title === "Pinned" && button("Restore", restore, { class: "bare" });
        return [
          h("b", {}, title),
          h("span", "hint", differences(session.setup, state, other)),
          back,
        ];
      },
    );
  const isPinned = () => Boolean(session.pinned);
  const maps = group(
    h("div", "maps"),
    shownIf(isPinned, group(h("div", "pane"), caption("Pinned"), fixed(pinned.el))),
    group(h("div", "pane current"), shownIf(isPinned, caption("Now")), fixed(current.el)),
    problemPanel(session, files),
    progressPanel(session),
  );
  const all = group(
    h("section", { class: "stage", "aria-label": "Map" }),
    maps,
    timeline(session),
    group(h("div", "map-foot"), legend, fixed(tools)),
  );
  return {
    el: all.el,
    update() {
      const { rows = 1, cols = 1 } = session.frame ?? {};
      camera.deepest = Math.max(2, Math.max(rows, cols) / 12);
      maps.el.classList.toggle("ps-pair", isPinned());
      current.el.classList.toggle("ps-dimmed", Boolean(session.problem));
      current.show(session.frame, session.layer);
      pinned.show(session.pinned, session.layer);
      const { state } = session.store;
      const isOffered = (layer: string) =>
        layer === "change"
          ? Boolean(state.change?.steps?.length)
          : layer === "flat" || usesTerrain(session.setup, state);
      for (const radio of tools.querySelectorAll("input")) {
        radio.checked = radio.value === session.layer;
        radio.parentElement?.toggleAttribute("hidden", !isOffered(radio.value));
      }
      all.update();
    },
    close() {
      current.close();
      pinned.close();
    },
  };
}
