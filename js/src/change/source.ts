/** A map that loses or gains habitat, step by step. A drawing is a change without steps. */

import type { SourceEntry } from "../sources";
import { changePanel } from "./panel";

export const CHANGE: Partial<SourceEntry> = {
  panel: changePanel,
  usualLayer: ({ change }) => (change?.steps?.length ? "change" : "flat"),
  isDrawing: ({ change }) => change?.steps?.length === 0,
  step: ({ change }) => change?.step ?? null,
  settings: () => [["step", ({ change }) => change?.step]],
};
