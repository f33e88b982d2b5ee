/** How the patches are placed, and on what grid. */

import { button, fixed, group, h, shownIf } from "../dom";
import type { Session } from "../session";
import { sourceKey, sourceOf } from "../store";
import type { Georeference, Part, Placement, State } from "../types";
import { captioned, checkbox, named, numberBox, select, slider, textBox, words } from "./fields";
import { modelChoice, modelParameters } from "./model";

const FLSGEN: Georeference = { x: 0, y: 0, resolution: [0.0001, 0.0001], crs: "EPSG:4326" };
const LONGEST_SIDE = 16_384;

function hasOwnTerrain(state: State): boolean {
  return state.terrain.model === undefined;
}

function hasMask(state: State): boolean {
  return Boolean(sourceOf(state).mask ?? sourceOf(state).maskRasterPath);
}

function seed({ store }: Session): Part {
  const box = textBox(
    { class: "seed", "aria-label": "Seed", inputmode: "numeric" },
    {
      get: () => String(store.state.seed),
      set(text) {
        if (/^\d+$/.test(text)) store.set(["seed"], text.length < 16 ? Number(text) : text);
      },
    },
  );
  const draw = () =>
    store.edit((state) => {
      state.seed = (Number(state.seed) % 1e5) + 1 + Math.floor(Math.random() * 99_998);
      state.seed %= 1e5;
      Reflect.deleteProperty(state.terrain, "seed");
    });
  return captioned("Seed", box, fixed(button("New seed", draw)));
}

function gridControls(session: Session): Part[] {
  const { store } = session;
  const side = (label: string, key: "nbRows" | "nbCols") =>
    numberBox(
      label,
      { min: 1, max: LONGEST_SIDE, step: 1 },
      {
        get: () => sourceOf(store.state)[key] ?? null,
        set: (value) => store.set([sourceKey(store.state), key], value),
      },
    );
  const where = () => store.state.georeference ?? session.frame?.georeference ?? FLSGEN;
  const move = (change: Partial<Georeference>) =>
    store.set(["georeference"], { ...where(), ...change });
  const cell = numberBox(
    "Cell size",
    { min: 0 },
    {
      get: () => where().resolution[0],
      set(size) {
        const [width, height] = where().resolution;
        if (size) move({ resolution: [size, width === height ? size : (size * height) / width] });
      },
    },
  );
  const crs = textBox(
    { class: "crs", "aria-label": "CRS", placeholder: "none" },
    { get: () => where().crs ?? "", set: (text) => move({ crs: text || null }) },
  );
  const isFixed = () => hasMask(store.state) || hasOwnTerrain(store.state);
  const size = words("hint", () => {
    const { nbRows = "?", nbCols = "?" } = sourceOf(store.state);
    return `${nbRows} × ${nbCols}, from the ${hasMask(store.state) ? "mask" : "terrain"}`;
  });
  const unmask = button("Remove", () =>
    store.edit((state) => {
      const source = sourceOf(state);
      delete source.mask;
      delete source.maskRasterPath;
      source.nbRows ??= 256;
      source.nbCols ??= 256;
    }),
  );
  unmask.setAttribute("aria-label", "Remove the mask");
  const times = fixed(h("span", "unit", "×"));
  const shape = [
    shownIf(
      () => !isFixed(),
      captioned("Size", side("Rows", "nbRows"), times, side("Columns", "nbCols")),
    ),
    shownIf(isFixed, captioned("Size", size)),
  ];
  const position = [
    captioned(
      "Cell size",
      cell,
      words("unit", () => {
        const metres = session.frame?.metres;
        return metres && metres[0] === session.frame?.georeference.resolution[0]
          ? "m"
          : "CRS units";
      }),
    ),
    captioned("CRS", crs),
  ];
  return [
    ...shape.map((part) => named(session, "size", part)),
    ...position.map((part) => named(session, "georeference", part)),
    named(
      session,
      "load",
      shownIf(() => hasMask(store.state), captioned("Mask", fixed(unmask))),
    ),
  ];
}

export function placementControls(session: Session): Part {
  const { store } = session;
  const option = (key: keyof Placement) => ({
    get: () => store.state.placement[key] as number,
    set: (value: number | null) => store.set(["placement", key], value, key),
  });
  const grows = () => !store.state.proportions;
  const share = { min: 0, max: 1, end: 1, step: 0.01 };
  const dependency = slider(
    "Terrain dependency",
    share,
    ["round patches", "follow the terrain"],
    option("terrain_dependency"),
  );
  const forget = button("Remove", () =>
    store.set(["terrain"], { model: "diamond_square", roughness: 0.3 }),
  );
  forget.setAttribute("aria-label", "Remove the terrain");
  const ownTerrain = captioned(
    "Terrain",
    words("hint file", () => store.state.terrain.raster ?? "an array"),
    fixed(forget),
  );
  const distance = slider(
    "Minimum distance",
    { min: 1, end: 20, step: 1 },
    ["cells between patches of a class", ""],
    {
      get: option("min_distance").get,
      set: (value) =>
        store.edit(({ placement }) => {
          placement.min_distance = value ?? 1;
          placement.max_distance &&= Math.max(placement.max_distance, placement.min_distance);
        }, "min_distance"),
    },
  );
  const widest = numberBox(
    "Maximum distance",
    { min: 1, step: 1, placeholder: "none" },
    {
      get: () => store.state.placement.max_distance ?? null,
      set: (value) =>
        option("max_distance").set(value && Math.max(value, store.state.placement.min_distance)),
    },
  );
  const neighbours = select(
    "Neighbours",
    { 4: "4 (sides)", 8: "8 (and corners)" },
    {
      get: () => String(store.state.placement.connectivity),
      set: (value) => store.set(["placement", "connectivity"], Number(value)),
    },
  );
  const invert = checkbox("Invert the terrain", {
    get: () => store.state.terrain.invert ?? false,
    set: (on) => store.set(["terrain", "invert"], on),
  });
  const repair = checkbox("Make room where growth gets stuck", {
    get: () => store.state.placement.repair ?? true,
    set: (on) => store.set(["placement", "repair"], on),
  });
  const attempts = numberBox("Attempts", { min: 1, max: 100_000, step: 1 }, option("max_try"));
  const more = group(
    h("details", "more", h("summary", {}, "Size, cell size, CRS and more")),
    group(
      h("div", "fields"),
      ...gridControls(session),
      named(session, "max_distance", shownIf(grows, captioned("Maximum distance", widest))),
      named(session, "max_try", shownIf(grows, captioned("Attempts", attempts))),
      named(session, "repair", shownIf(grows, repair)),
      named(session, "invert_terrain", invert),
    ),
  );
  return group(
    h("section", { class: "placement", "aria-label": "Placement" }, h("h3", {}, "Placement")),
    group(
      h("div", "fields"),
      ...modelChoice(session),
      named(session, "terrain_dependency", shownIf(grows, dependency)),
      modelParameters(session),
      named(
        session,
        "load",
        shownIf(() => hasOwnTerrain(store.state), ownTerrain),
      ),
      named(session, "min_distance", shownIf(grows, distance)),
      group(
        h("div", "stack"),
        named(session, "seed", seed(session)),
        named(session, "connectivity", captioned("Neighbours", neighbours)),
      ),
    ),
    more,
  );
}
