// Keeps the player's own files for offline use. The package keeps the bundle. The build defines FILES.
const { scope } = self.registration;
const CACHE = `songradio ${scope}`;
const urls = FILES.map((file) => new URL(file, scope).href);

self.addEventListener("install", (event) => {
  self.skipWaiting();
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(urls)));
});

async function dropOldFiles() {
  const cache = await caches.open(CACHE);
  for (const request of await cache.keys())
    if (!urls.includes(request.url)) await cache.delete(request);
  await self.clients.claim();
}

self.addEventListener("activate", (event) => event.waitUntil(dropOldFiles()));

self.addEventListener("fetch", (event) => {
  const url = event.request.url.replace(/(index\.html)?([?#].*)?$/, "");
  if (!urls.includes(url)) return;
  const kept = () => caches.match(url, { cacheName: CACHE, ignoreVary: true });
  // Assets are named by their content. The rest may change, so the network comes first.
  const response = url.includes("/assets/")
    ? kept().then((hit) => hit ?? fetch(event.request))
    : fetch(event.request).catch(kept);
  event.respondWith(response);
});
