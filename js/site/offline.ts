/** The service worker, which keeps the site for offline use. The builder puts SITE before it. */

declare const SITE: { build: string; files: string[] };

interface Lifetime extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

const worker = self as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: string, listener: (event: Lifetime) => void): void;
};

const PATIENCE = 4000; // milliseconds to wait for the network before showing the kept page
const { scope } = worker.registration;
const family = `patchscape ${scope} `; // one host may have several sites
const name = family + SITE.build;
const urls = SITE.files.map((file) => new URL(file, scope).href);

async function install(): Promise<void> {
  const cache = await caches.open(name);
  await Promise.all(
    urls.map(async (url) => {
      // An asset's address is made from its content, so an earlier build's copy is as good.
      const isAsset = url.startsWith(`${scope}assets/`);
      const kept = isAsset ? await caches.match(url) : undefined;
      const response = kept ?? (await fetch(url, { cache: isAsset ? "default" : "no-cache" }));
      if (!response.ok) throw new Error(`${url}: ${response.status}`);
      await cache.put(url, new Response(response.body, response)); // forgets a redirect
    }),
  );
  await worker.skipWaiting();
}

async function activate(): Promise<void> {
  const old = (await caches.keys()).filter((key) => key.startsWith(family) && key !== name);
  await Promise.all(old.map((key) => caches.delete(key)));
  await worker.clients.claim();
}

/** The newest page if the network gives it soon, and otherwise the kept one. */
async function page(request: Request): Promise<Response> {
  const kept = await caches.match(`${scope}index.html`, { cacheName: name });
  if (!kept) return fetch(request);
  const fresh = fetch(request, { cache: "no-cache" }).then((r) => (r.status >= 500 ? kept : r));
  const late = new Promise<Response>((resolve) => setTimeout(resolve, PATIENCE, kept));
  return Promise.race([fresh.catch(() => kept), late]);
}

async function asset(request: Request): Promise<Response> {
  return (await caches.match(request.url, { cacheName: name })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  const url = event.request.url.replace(/[?#].*/, "");
  if (url === scope || url === `${scope}index.html`) event.respondWith(page(event.request));
  else if (urls.includes(url)) event.respondWith(asset(new Request(url)));
});

export {};
