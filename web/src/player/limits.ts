/** The listener's limits on what may play. They are kept for each catalog, and not in links. */
import { computed } from "@preact/signals";
import { radio } from "../catalog";
import { storedSignal } from "../stored-signal";

export type LimitList = "onlyGenres" | "blockedGenres" | "onlyFolders" | "blockedFolders";

/** Options of the package's `start`. */
export interface Limits extends Record<LimitList, string[]> {
  unheard: boolean;
  anySeason: boolean;
}

const NO_LIMITS: Limits = {
  onlyGenres: [],
  blockedGenres: [],
  onlyFolders: [],
  blockedFolders: [],
  unheard: false,
  anySeason: false,
};

const byCatalog = storedSignal<[name: string, limits: Limits][]>("limits", []);

function catalogName(): string {
  return radio.value?.catalog.name ?? "";
}

export const limits = computed<Limits>(() => ({
  ...NO_LIMITS,
  ...new Map(byCatalog.value).get(catalogName()),
}));

export function storeLimits(change: Partial<Limits>): void {
  const all = new Map(byCatalog.value).set(catalogName(), { ...limits.value, ...change });
  byCatalog.value = [...all];
}

export function eraseLimits(): void {
  byCatalog.value = [];
}
