/** Showing the worker's Panel document, and keeping the two copies of it in step. */

import type { FromWorker, ToWorker } from "./manifest";

interface BokehDocument {
  on_change(callback: (event: { attr?: string }) => void, batch: boolean): void;
  roots(): { data?: { id: string; request?: string } }[];
  apply_json_patch(patch: unknown, buffers: unknown): void;
}

declare const Bokeh: {
  embed: { embed_items(documents: unknown, items: unknown): Promise<unknown> };
  documents: BokehDocument[];
};

export function loadScripts(urls: string[]): Promise<unknown> {
  Object.assign(window, { esmsInitOptions: { shimMode: true } }); // as Panel's own pages do
  const load = (src: string) =>
    new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src, async: false });
      script.onload = resolve;
      script.onerror = () => reject(new Error(`${src.split("/").at(-1)} could not be loaded.`));
      document.head.append(script);
    });
  return Promise.all(urls.map(load));
}

export async function embed(parts: string[], place: HTMLElement, worker: Worker): Promise<void> {
  const [documents, items, ids] = parts.map((part) => JSON.parse(part));
  const send = (message: ToWorker) => worker.postMessage(message);
  const holder = () => place.appendChild(document.createElement("div"));
  items[0].roots = Object.fromEntries(ids.map((id: string) => [id, holder()]));
  await Bokeh.embed.embed_items(documents, items);
  const [shared] = Bokeh.documents as [BokehDocument];
  worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => {
    if (data.kind === "patch") shared.apply_json_patch(data.patch, data.buffers);
  });
  send({ kind: "link" });

  // Python needs to hear of nothing but the requests. The first may have been made already.
  const line = shared.roots().find(({ data }) => data?.request !== undefined)?.data;
  if (!line) throw new Error("Panel's document holds no explorer.");
  const forward = () => {
    const event = {
      kind: "ModelChanged",
      model: { id: line.id },
      attr: "request",
      new: line.request,
    };
    if (line.request) send({ kind: "patch", patch: { events: [event] } });
  };
  shared.on_change(({ attr }) => attr === "request" && forward(), false);
  forward();
}
