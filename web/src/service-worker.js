// Caches the player's own files for offline use. The package caches the bundle.
// vite.config.js puts the definition of FILES before this text.
const { scope } = self.registration;
const CACHE = `songradio ${scope}`;
const INDEX_QUERY_AND_HASH = /(index\.html)?([?#].*)?$/;
const urls = FILES.map((file) => new URL(file, scope).href);

async function cacheFiles() {
  const cache = await caches.open(CACHE);
  await cache.addAll(urls);
}

async function dropOldFiles() {
  const cache = await caches.open(CACHE);
  for (const request of await cache.keys()) {
    if (!urls.includes(request.url)) await cache.delete(request);
  }
  await self.clients.claim();
}

async function respond(request, url) {
  const fromCache = () => caches.match(url, { cacheName: CACHE, ignoreVary: true });
  // Assets are named by their content. The rest may change, so the network comes first.
  if (url.includes("/assets/")) return (await fromCache()) ?? fetch(request);
  return fetch(request).catch(fromCache);
}

self.addEventListener("install", (event) => {
  self.skipWaiting();
  event.waitUntil(cacheFiles());
});

self.addEventListener("activate", (event) => event.waitUntil(dropOldFiles()));

self.addEventListener("fetch", (event) => {
  const url = event.request.url.replace(INDEX_QUERY_AND_HASH, "");
  if (urls.includes(url)) event.respondWith(respond(event.request, url));
});
