/** The explorer's front end, for any host of anywidget modules. */

import { changePanel } from "./change/panel";
import { classControls } from "./controls/classes";
import { placementControls } from "./controls/placement";
import { withDirectLine } from "./direct";
import { afterPaint, fixed, group, h, shownIf } from "./dom";
import { evidence } from "./evidence";
import { Files } from "./files";
import { instructions } from "./lesson";
import { Link } from "./link";
import { stage } from "./map/stage";
import { metrics } from "./metrics";
import { nullPanel } from "./nulls/panel";
import { realMapFollower } from "./nulls/real-map";
import { Session } from "./session";
import { Sharing } from "./sharing";
import { noticeBar } from "./status";
import { heldMap } from "./store";
import { sweep } from "./sweep/panel";
import { toolbar } from "./toolbar";
import type { Model } from "./types";

function render({ model, el }: { model: Model; el: HTMLElement }): () => void {
  // The attribute keeps JupyterLab from taking the keys.
  const root = h("div", { class: "explorer", "data-lm-suppress-shortcuts": "true" });
  const link = new Link(withDirectLine(model));
  let ready = false;
  const session = new Session(link, () => {
    followRealMap();
    page.update();
    root.dataset.busy = String(session.busy);
    if (ready || session.busy) return;
    ready = true;
    root.dispatchEvent(new Event("patchscape-ready", { bubbles: true, composed: true }));
  });
  const closing = new AbortController();
  const sharing = session.setup.links ? new Sharing(session, root, closing.signal) : null;
  const files = new Files(session, root);
  const map = stage(session, files);
  const isNull = () => Boolean(session.store.state.null_model);
  const controls = group(
    h("div", "controls"),
    placementControls(session),
    shownIf(() => !heldMap(session.store.state), classControls(session)),
    shownIf(() => Boolean(session.store.state.change), changePanel(session)),
    shownIf(isNull, nullPanel(session)),
  );
  const followRealMap = realMapFollower(session);
  const isChanging = () => session.busy;
  const page = group(
    root,
    toolbar(session, files, sharing),
    instructions(session),
    noticeBar(session),
    group(h("div", "body"), map, controls, afterPaint(evidence(session), isChanging)),
    afterPaint(group(h("div", "analysis"), metrics(session), sweep(session)), isChanging),
    fixed(files.el),
  );
  const still = link.text("still");
  if (still) root.append(h("style", {}, `.${CSS.escape(still)} { display: none }`));

  root.addEventListener("keydown", (event) => {
    const typing = (event.target as Element).matches("textarea, [type=text], [type=number]");
    if (typing || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
    event.preventDefault();
    if (event.shiftKey) session.store.redo();
    else session.store.undo();
  });
  el.append(root);
  return () => {
    closing.abort();
    session.close();
    map.close();
    root.remove();
  };
}

export default { render };
