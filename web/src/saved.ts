import { type Signal, signal } from "@preact/signals";

/** A signal that outlives the page and follows other tabs. Where storage is blocked, it lasts as long as the page. */
export function saved<T>(name: string, initial: T): Signal<T> {
  const key = `songradio 1 ${location.pathname} ${name}`;
  const read = (): T => {
    try {
      return JSON.parse(localStorage.getItem(key) ?? "null") ?? initial;
    } catch {
      return initial;
    }
  };
  const value = signal(read());
  addEventListener("storage", (event) => {
    if (event.key === key) value.value = read();
  });
  value.subscribe((current) => {
    try {
      if (current !== initial) localStorage.setItem(key, JSON.stringify(current));
    } catch {
      // The value is still right for this page.
    }
  });
  return value;
}
