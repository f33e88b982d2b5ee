/** Which targets are on offer. */

import type { Index, Setup, State } from "../types";

/** The indices that a class can have targets on, with a shared edge for each other class. */
export function indicesOf(setup: Setup, state: State, position: number): Index[] {
  const { classes = [], fixed } = state.targets ?? state.structure ?? {};
  const others = new Set([...classes.map(({ name }) => name), ...(fixed?.names ?? [])]);
  others.delete(classes[position]?.name ?? "");
  return setup.indices.flatMap((index) => {
    if (index.key === "NON_FOCAL_PLAND" || !(state.targets || index.spatial)) return [];
    if (!index.shared) return [index];
    return [...others].map((name) => ({
      ...index,
      key: setup.sharedPrefix + name,
      name: `Edge with ${name}`,
    }));
  });
}
