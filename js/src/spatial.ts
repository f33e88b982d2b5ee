/** Targets on edge, shape and isolation. Unlike the others, a structure can have them too. */

import { rounded } from "./format";
import type { Bounds, ClassEntry, Setup } from "./types";

/** Keep the shared edges with a class when it is renamed, and drop them when it is removed. */
export function followRename(
  { sharedPrefix }: Setup,
  classes: ClassEntry[],
  old: string,
  name: string | null,
): void {
  for (const entry of classes) {
    const value = entry[sharedPrefix + old];
    delete entry[sharedPrefix + old];
    if (value && name !== null) entry[sharedPrefix + name] = value;
  }
}

/** One value of ENN_MN or PC stands for the range of so many per cent to either side. */
export const LEEWAY = 2;

export function withLeeway(value: number): Bounds {
  return [rounded(value * (1 - LEEWAY / 100), 12), rounded(value * (1 + LEEWAY / 100), 12)];
}

/** The one value that a range stands for, as both ends; or else the range as it is. */
export function withoutLeeway(bounds: Bounds): Bounds {
  const middle = rounded((bounds[0] + (bounds[1] ?? 0)) / 2, 10);
  const [low, high] = withLeeway(middle);
  return low === bounds[0] && high === bounds[1] ? [middle, middle] : bounds;
}

/** A key as a label shows it. */
export function shortKey({ sharedPrefix }: Setup, key: string): string {
  return key.replace(sharedPrefix, "edge with ");
}
