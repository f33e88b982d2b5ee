/** Showing the worker's Panel document, and keeping the two copies of it in step. */

import type { FromWorker, ToWorker } from "./manifest";

interface BokehDocument {
  on_change(callback: (event: { attr?: string }) => void, batch: boolean): void;
  create_json_patch(events: unknown[]): unknown;
  apply_json_patch(patch: unknown, buffers: unknown): void;
}

declare const Bokeh: {
  embed: { embed_items(documents: unknown, items: unknown): Promise<unknown> };
  documents: BokehDocument[];
};

export function loadScripts(urls: string[]): Promise<unknown> {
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
  send({ kind: "link" });
  const embedding = Bokeh.embed.embed_items(documents, items);
  // The explorer asks for its first map as soon as it is rendered, so listen before that.
  while (!Bokeh.documents.length)
    await Promise.race([embedding, new Promise(requestAnimationFrame)]);
  const [shared] = Bokeh.documents as [BokehDocument];
  shared.on_change((event) => {
    if (event.attr === "request") send({ kind: "patch", patch: shared.create_json_patch([event]) });
  }, false);
  worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => {
    if (data.kind === "patch") shared.apply_json_patch(data.patch, data.buffers);
  });
  await embedding;
}
