/** Importing this gives a page the theme that the listener chose. */
import { storedSignal } from "./stored-signal";

/** Empty until the listener chooses, and the page follows the system meanwhile. */
const theme = storedSignal<"" | "light" | "dark">("theme", "");
theme.subscribe((chosen) => document.documentElement.style.setProperty("color-scheme", chosen));

export function toggleTheme(): void {
  theme.value = isDark() ? "light" : "dark";
}

function isDark(): boolean {
  if (theme.value) return theme.value === "dark";
  return matchMedia("(prefers-color-scheme: dark)").matches;
}
