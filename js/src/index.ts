/** The explorer's front end, for any host of anywidget modules. */

import { classControls } from "./controls/classes";
import { placementControls } from "./controls/placement";
import { afterPaint, fixed, group, h } from "./dom";
import { evidence } from "./evidence";
import { Files } from "./files";
import { Link } from "./link";
import { stage } from "./map/stage";
import { Session } from "./session";
import { noticeBar } from "./status";
import { toolbar } from "./toolbar";
import type { Model } from "./types";

function render({ model, el }: { model: Model; el: HTMLElement }): () => void {
  // The attribute keeps JupyterLab from taking the keys.
  const root = h("div", { class: "explorer", "data-lm-suppress-shortcuts": "true" });
  const link = new Link(model);
  const session = new Session(link, () => {
    page.update();
    root.dataset.busy = String(session.busy);
  });
  const files = new Files(session, root);
  const map = stage(session, files);
  const controls = group(h("div", "controls"), placementControls(session), classControls(session));
  const page = group(
    root,
    toolbar(session, files),
    noticeBar(session),
    group(h("div", "body"), map, controls, afterPaint(evidence(session))),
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
    session.close();
    map.close();
    root.remove();
  };
}

export default { render };
