/** The open catalog, and how far it has loaded. */
import { signal } from "@preact/signals";
import { type OpenOptions, Radio } from "songradio";

type Config = Pick<OpenOptions, "bundle" | "edge"> & { previews?: boolean };

export const radio = signal<Radio>();
/** From 0 to 1. */
export const loading = signal(0);
export const loaded = signal(false);
/** The hot set and the player are kept, so that both work offline. */
export const kept = signal(false);
export const failure = signal<string>();
export const hasPreviews = signal(false);
export const online = signal(navigator.onLine);

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export async function openCatalog(): Promise<void> {
  try {
    const { previews, ...config }: Config = await (await fetch("config.json")).json();
    hasPreviews.value = previews === true;
    const onProgress: OpenOptions["onProgress"] = (progress) => {
      loading.value = progress.loaded / progress.total;
    };
    radio.value = await Radio.open({ ...config, progressive: true, offline: true, onProgress });
  } catch (error) {
    failure.value = messageOf(error);
  }
}

/** Loads the rest, which a shared link's first playlist does not wait for. */
export async function loadEverything(): Promise<void> {
  await radio.value?.load();
  loaded.value = true;
  await navigator.serviceWorker?.register("sw.js").then(
    async () => {
      await navigator.serviceWorker.ready;
      kept.value = true;
    },
    () => {},
  );
}

for (const event of ["online", "offline"]) {
  addEventListener(event, () => {
    online.value = navigator.onLine;
  });
}
