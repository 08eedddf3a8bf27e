/** The open catalog, and how far it has loaded. */
import { signal } from "@preact/signals";
import { type OpenOptions, type Progress, Radio } from "songradio";
import { messageOf } from "./errors";

/** What `config.json` holds. */
type Config = Pick<OpenOptions, "bundle" | "edge"> & { previews?: boolean };

export const radio = signal<Radio>();
/** From 0 to 1. */
export const loadProgress = signal(0);
export const isLoaded = signal(false);
/** Whether the hot set and the player's files are both cached. */
export const worksOffline = signal(false);
/** Why the catalog could not be opened. */
export const catalogError = signal<string>();
/** Whether the site also serves `previews.html` a feed. */
export const hasPreviews = signal(false);
export const isOnline = signal(navigator.onLine);

for (const event of ["online", "offline"]) {
  addEventListener(event, () => {
    isOnline.value = navigator.onLine;
  });
}

/** Opens the bundle that `config.json` names, loading only what a first playlist needs. */
export async function openCatalog(): Promise<void> {
  try {
    const response = await fetch("config.json");
    const { previews, ...source }: Config = await response.json();
    hasPreviews.value = previews === true;
    radio.value = await Radio.open({ ...source, progressive: true, offline: true, onProgress });
  } catch (error) {
    catalogError.value = messageOf(error);
  }
}

function onProgress({ loaded, total }: Progress): void {
  loadProgress.value = loaded / total;
}

/** Loads the rest, which a shared link's first playlist does not wait for. */
export async function finishLoading(): Promise<void> {
  await radio.value?.load();
  isLoaded.value = true;
  await registerServiceWorker();
}

async function registerServiceWorker(): Promise<void> {
  if (!navigator.serviceWorker) return;
  try {
    await navigator.serviceWorker.register("sw.js");
  } catch {
    // The player works without one, though not offline.
    return;
  }
  await navigator.serviceWorker.ready;
  worksOffline.value = true;
}
