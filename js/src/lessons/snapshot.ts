/** The map, the metrics and the plots as they are now, in a form that a report can hold. */

import { svg } from "../dom";
import { gaugedNames } from "../gauges";
import { figure } from "../map/figure";
import { reading, titleOf, withUnit } from "../readings";
import type { Session } from "../session";

/** Each picture is a data URL, with words that describe it. */
export interface Snapshot {
  pictures: [url: string, words: string][];
  values: [name: string, value: string][];
}

const SIDE = 400; // pixels
const PLOT_STYLE = `svg { font: 11px system-ui, sans-serif; color: #222 } text { fill: #444 }
  line { stroke: #ddd } circle { fill-opacity: 0.7 } .ps-now { stroke: #222; stroke-dasharray: 3 }
  .ps-real line { stroke: #b8430a; stroke-width: 2 } .ps-picker { fill: none }`;

function plotPicture(plot: Element): [string, string] {
  const copy = plot.cloneNode(true) as Element;
  copy.setAttribute("width", String(SIDE));
  copy.prepend(svg("style", {}, PLOT_STYLE));
  const text = encodeURIComponent(new XMLSerializer().serializeToString(copy));
  return [`data:image/svg+xml,${text}`, plot.getAttribute("aria-label") ?? "A plot"];
}

export function snapshot(session: Session, root: Element): Snapshot {
  const { frame, pinned, look, setup } = session;
  const maps = [pinned, frame].flatMap((each): [string, string][] => {
    const words = each === frame ? "The map" : each?.real ? "The real map" : "The pinned map";
    return each ? [[figure(each, look.chosen, setup, SIDE).toDataURL(), words]] : [];
  });
  const plots = [...root.querySelectorAll(".ps-plot")].filter((plot) => plot.clientWidth);
  const values = gaugedNames(session).flatMap((name): [string, string][] => {
    const value = reading(session, name);
    return typeof value === "number"
      ? [[titleOf(session, name), withUnit(session, name, value)]]
      : [];
  });
  return { pictures: [...maps, ...plots.map(plotPicture)], values };
}
