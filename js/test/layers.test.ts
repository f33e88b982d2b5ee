import { deepEqual, equal, ok } from "node:assert/strict";
import { test } from "node:test";
import type { View } from "../src/look";
import { Camera } from "../src/map/camera";
import { colouringOf } from "../src/map/layers";
import { coresOf, patchesOf } from "../src/map/patches";
import type { Frame } from "../src/types";
import { frameOf, SETUP } from "./examples";

const MAP = ["aa..a", "aa..a", "..a.a", "#...a"];

function colouring(frame: Frame, view: Partial<View>) {
  return colouringOf(frame, { layer: "flat", depth: 1, size: 4, reach: 3, ...view }, SETUP);
}

/** The cells that have the colour of this entry of the legend. */
function marked(frame: Frame, view: Partial<View>, text: string): number[] {
  const { entries, colours, keys } = colouring(frame, view);
  const { colour } = keys.find((key) => key.text === text) ?? {};
  ok(colour, text);
  return [...frame.cells.keys()].filter((cell) => colours[(entries[cell] ?? 0) - 1] === colour);
}

test("patches have their area and centre, and say whether they span the map", () => {
  deepEqual(patchesOf(frameOf(MAP)).list, [
    { value: 2, area: 4, x: 1, y: 1, spans: false },
    { value: 2, area: 4, x: 4.5, y: 2, spans: true },
    { value: 2, area: 1, x: 2.5, y: 2.5, spans: false },
  ]);
});

test("corners join only with 8 neighbours, and neither classes nor the ends of rows do", () => {
  const areas = (frame: Frame) => patchesOf(frame).list.map(({ area }) => area);
  deepEqual(areas(frameOf(MAP, { connectivity: 8 })), [5, 4]);
  deepEqual(areas(frameOf(["b.a", "a.b"], { connectivity: 8 })), [1, 1, 1, 1]);
});

test("cores are the cells with only their own class within the depth", () => {
  const letter = (x: number, y: number) => ((x * x + 3 * y) % 47 === 5 ? "." : x > 14 ? "b" : "a");
  const span = (count: number, from = 0) => Array.from({ length: count }, (_, i) => from + i);
  const picture = span(20).map((y) =>
    span(26)
      .map((x) => letter(x, y))
      .join(""),
  );
  for (const depth of [1, 2, 3]) {
    const near = span(2 * depth + 1, -depth);
    const isCore = (x: number, y: number) =>
      letter(x, y) !== "." &&
      near.every((dy) =>
        near.every(
          (dx) => Math.hypot(dx, dy) > depth || picture[y + dy]?.[x + dx] === letter(x, y),
        ),
      );
    const expected = span(20).flatMap((y) => span(26).map((x) => Number(isCore(x, y))));
    ok(expected.includes(1));
    deepEqual([...coresOf(frameOf(picture), depth)], expected);
  }
});

test("each layer marks the cells that its legend names", () => {
  const frame = frameOf(MAP);
  Object.assign(frame.classes[0]?.indices ?? {}, { LPI: 4 });
  deepEqual(marked(frame, { layer: "large" }, "smaller"), [12]);
  deepEqual(marked(frame, { layer: "picked", area: 1 }, "1 cell"), [12]);
  deepEqual(marked(frame, { layer: "largest" }, "largest patch"), [0, 1, 5, 6]);
  deepEqual(marked(frame, { layer: "largest" }, "spans the map"), [4, 9, 14, 19]);
  deepEqual(marked(frameOf(["aaa", "aaa", "aaa"]), { layer: "edge" }, "inside"), [4]);
});

test("a change marks what was lost and what was gained", () => {
  const frame = frameOf(["a.ab"], { marks: Uint8Array.of(0, 1, 2, 0) });
  deepEqual(
    ["lost", "gained", "b"].map((text) => marked(frame, { layer: "change" }, text)),
    [[1], [2], [3]],
  );
});

test("neighbouring patches never share a colour", () => {
  const { entries } = colouring(frameOf(MAP), { layer: "patches" });
  equal(new Set([entries[0], entries[4], entries[12]]).size, 3);
});

test("lines join the nearest cells, or the centres within reach", () => {
  const frame = frameOf(["aa..a......a"]);
  const xs = (view: Partial<View>) =>
    colouring(frame, view).lines.map(([from, , to]) => `${from} ${to}`);
  deepEqual(xs({ layer: "nearest" }), ["1.5 4.5", "4.5 1.5", "11.5 4.5"]);
  deepEqual(xs({ layer: "links", reach: 3.5 }), ["1 1", "1 4.5", "4.5 4.5", "11.5 11.5"]);
});

test("the camera zooms about a place, and never leaves the map", () => {
  const camera = new Camera(() => {});
  camera.zoomBy(2, { x: 0.25, y: 0.5 });
  deepEqual(camera.centre, { x: 0.375, y: 0.5 });
  camera.panBy(9, -9);
  deepEqual(camera.centre, { x: 0.75, y: 0.25 });
  camera.fit();
  deepEqual([camera.zoom, camera.centre], [1, { x: 0.5, y: 0.5 }]);
});
