/** The classes that a terrain is cut into. */

import { modelNamed } from "../controls/model";
import type { Session } from "../session";
import type { State } from "../types";

const SIDE = 256;

/** Classify the terrain: by its own classes if it has some, and else into three. */
export function classifyAfresh(session: Session, state: State): void {
  const own = modelNamed(session, state.terrain.model)?.classes ?? [];
  const weight = Math.ceil(100 / own.length);
  const classes = own.length ? own.map((each) => ({ ...each, weight })) : session.setup.thirds;
  session.sources.swap(state, "proportions", {
    classes: classes.map(({ name, weight }) => ({ name, weight })),
    matrix: 0,
    exact: !own.length,
  });
  state.colours = classes.map(({ colour }) => colour);
  session.look.layer = own.length ? "flat" : "terrain";
}

/** Weights read as percentages: under 100 the matrix gets the rest, and over it they shrink. */
export function leaveRestToMatrix({ proportions }: State): void {
  if (!proportions) return;
  const total = proportions.classes.reduce((sum, { weight }) => sum + Number(weight), 0);
  proportions.matrix = Math.max(Number((100 - total).toFixed(9)), 0);
}

/** A new state that shows this model by itself. */
export function stateOfModel(session: Session, model: string): State {
  const { format, version, seed, placement } = session.setup.initial;
  const proportions = { nbRows: SIDE, nbCols: SIDE, classes: [] };
  const state = { format, version, seed, placement, proportions, terrain: { model } };
  classifyAfresh(session, state);
  return state;
}
