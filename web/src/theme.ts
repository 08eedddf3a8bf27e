// Importing this gives a page the theme that the listener chose.
import { saved } from "./saved";

const theme = saved("theme", "");
theme.subscribe((chosen) => document.documentElement.style.setProperty("color-scheme", chosen));

export function switchTheme(): void {
  const dark = theme.value
    ? theme.value === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  theme.value = dark ? "light" : "dark";
}
