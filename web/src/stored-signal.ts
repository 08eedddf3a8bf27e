import { type Signal, signal } from "@preact/signals";

/**
 * A signal that is kept in `localStorage`, and follows changes that other tabs make.
 *
 * Where storage is blocked, it lasts as long as the page.
 */
export function storedSignal<T>(name: string, initial: T): Signal<T> {
  const key = `songradio 1 ${location.pathname} ${name}`;
  const stored = signal(read(key, initial));
  addEventListener("storage", (event) => {
    if (event.key === key) stored.value = read(key, initial);
  });
  stored.subscribe((value) => {
    if (value !== initial) write(key, value);
  });
  return stored;
}

function read<T>(key: string, fallback: T): T {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null") ?? fallback;
  } catch {
    return fallback;
  }
}

function write(key: string, value: unknown): void {
  try {
    localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // The value is still right for this page.
  }
}
