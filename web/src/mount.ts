import { type JSX, render } from "preact";

/** Renders a page into the element that each HTML file has for it. */
export function mount(page: JSX.Element): void {
  render(page, document.getElementById("app") as HTMLElement);
}
