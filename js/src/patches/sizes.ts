/** The patch sizes of a real map, which targets imitate in place of a spread. */

import { rounded } from "../format";
import type { ClassEntry, State } from "../types";

/** Whether the sizes of a real map take the place of the spread in every class. */
export function imitatesAll({ spread_like: like, targets }: State): boolean {
  if (!like || Array.isArray(like)) return Boolean(like);
  const [names, classes] = [Object.keys(like), targets?.classes ?? []];
  const isOneToOne = names.length === 1 && classes.length === 1;
  return isOneToOne || classes.every(({ name }) => names.includes(name));
}

/** Sizes are kept by the name of their class, so each class needs its own. */
export function canImitate({ structure }: State): boolean {
  const classes = structure?.classes ?? [];
  const hasPatches = classes.some(({ AREA }) => (AREA as number[]).length);
  return hasPatches && new Set(classes.map(({ name }) => name)).size === classes.length;
}

/** Swap fixed areas for a target on each cover, and keep the areas as the sizes to imitate. */
export function imitate(state: State, cells: number): void {
  if (!state.structure) return;
  const sizes: [string, number[]][] = [];
  const classes = state.structure.classes.map(({ AREA, IS_SQUARE, ...rest }): ClassEntry => {
    const areas = AREA as number[];
    if (!areas.length) return { name: rest.name, NP: [0, 0] };
    sizes.push([rest.name, areas]);
    const share = rounded((100 * areas.reduce((total, area) => total + area)) / cells, 4);
    return { ...rest, PLAND: [share, share], ...(IS_SQUARE ? { IS_SQUARE } : {}) };
  });
  state.targets = { ...state.structure, classes };
  state.spread_like = Object.fromEntries(sizes);
}

/** Keep the sizes of a class when it is renamed, and drop them when it is removed. */
export function renameSizes(state: State, old: string, name: string | null): void {
  const like = state.spread_like;
  if (!like || Array.isArray(like)) return;
  const kept = Object.entries(like)
    .filter(([key]) => key !== old || name !== null)
    .map(([key, areas]) => [key === old ? name : key, areas]);
  if (kept.length) state.spread_like = Object.fromEntries(kept);
  else delete state.spread_like;
}
