/** Targets on edge and shape. Unlike the others, a structure can have them too. */

import type { ClassEntry, Index, Setup, State } from "./types";

export const SHARED = "SHARED_EDGE.";

export function isSpatial({ quantity }: Index): boolean {
  return quantity === "edge" || quantity === "shape";
}

/** Whether the index is an upper bound for each patch. */
export function isCap({ key }: Index): boolean {
  return key === "PERIM" || key === "SHAPE";
}

/** The indices that a class can have targets on, with a shared edge for each other class. */
export function indicesOf(setup: Setup, state: State, position: number): Index[] {
  const classes = (state.targets ?? state.structure)?.classes ?? [];
  const others = new Set(classes.map(({ name }) => name));
  others.delete(classes[position]?.name ?? "");
  return setup.indices.flatMap((index) => {
    if (index.key === "NON_FOCAL_PLAND" || !(state.targets || isSpatial(index))) return [];
    if (`${index.key}.` !== SHARED) return [index];
    return [...others].map((name) => ({ ...index, key: SHARED + name, name: `Edge with ${name}` }));
  });
}

/** Keep the shared edges with a class when it is renamed, and drop them when it is removed. */
export function followRename(classes: ClassEntry[], old: string, name: string | null): void {
  for (const entry of classes) {
    const value = entry[SHARED + old];
    delete entry[SHARED + old];
    if (value && name !== null) entry[SHARED + name] = value;
  }
}

/** A key as a label shows it. */
export function shortKey(key: string): string {
  return key.replace(SHARED, "edge with ");
}
