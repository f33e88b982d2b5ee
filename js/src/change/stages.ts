/** The steps of a change, read as stages: runs of steps that take one class one way. */

import { rounded } from "../format";
import { same } from "../store";
import type { Step, Way, Written } from "../types";

export interface Stage {
  name: string;
  /** Null where the steps say more than the controls can. They then stay as they are. */
  way: Way | null;
  /** Per cent of the map. */
  from: number;
  to: number;
  count: number;
  steps: Step[];
}

/** The per cent that each class covers at the start. */
export type Shares = Map<string, number>;

function shareOf({ targets: { name: _, PLAND, ...others } }: Step): number | null {
  const [low, high] = (PLAND ?? []) as Written;
  return typeof low === "number" && low === high && !Object.keys(others).length ? low : null;
}

function wayOf({ targets: _, ...options }: Step, change: number, ways: Way[]): Way | null {
  const usual = { way: change > 0 ? "expansion" : "shrinkage" };
  const named = ways.filter((way) => same(way.options, same(options, {}) ? usual : options));
  return named.find(({ gains }) => gains === change > 0) ?? named[0] ?? null;
}

export function stagesOf(steps: Step[], start: Shares, ways: Way[]): Stage[] {
  const now = new Map(start);
  const stages: Stage[] = [];
  for (const step of steps) {
    const { name } = step.targets;
    const [from = Number.NaN, to] = [now.get(name), shareOf(step) ?? Number.NaN];
    const way = Number.isNaN(to - from) ? null : wayOf(step, to - from, ways);
    const last = stages.at(-1);
    if (last?.name === name && last.way === way) {
      Object.assign(last, { to, count: last.count + 1, steps: [...last.steps, step] });
    } else {
      stages.push({ name, way, from, to, count: 1, steps: [step] });
    }
    now.set(name, to);
  }
  return stages;
}

/** Even steps for each stage, from where the one before it ends. */
export function stepsOf(stages: Stage[], start: Shares): Step[] {
  const now = new Map(start);
  return stages.flatMap(({ name, way, to, count, steps, from: known }) => {
    const from = Number.isNaN(now.get(name)) ? known : (now.get(name) ?? 0);
    const held = (share: number) => (way?.gains ? Math.max : Math.min)(share, from);
    now.set(name, way ? held(to) : to);
    if (!way) return steps;
    return Array.from({ length: count }, (_, i) => {
      const share = held(rounded(from + ((to - from) * (i + 1)) / count, 3));
      return { targets: { name, PLAND: [share, share] }, ...way.options };
    });
  });
}
