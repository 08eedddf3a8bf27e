import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { join } from "node:path";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { file, ROOT } from "./cli.js";
import { staticHost } from "./hosts.js";

export function openBrowser() {
  const executablePath =
    process.env.CHROMIUM ??
    execSync("command -v chromium || command -v chromium-browser || command -v google-chrome")
      .toString()
      .trim();
  return chromium.launch({ executablePath });
}

/** A page that keeps, in `said`, whatever reaches its console. */
export async function watchedPage(context) {
  const page = await context.newPage();
  page.said = [];
  page.on("console", (message) => page.said.push(`${message.text()} ${message.location().url}`));
  page.on("pageerror", (error) => page.said.push(`${error}`));
  return page;
}

/** Serves the built package, a bundle, and an empty page that has `Radio` as a global. */
export function packageHost(bundle, more = {}) {
  const page =
    '<!doctype html><link rel="icon" href="data:,"><script type="module">Object.assign(window, await import("/dist/browser.js"))</script>';
  return staticHost({
    "/dist/": join(ROOT, "pkg/dist"),
    "/bundle/": bundle,
    ...more,
    "/": join(file("index.html", page), ".."),
  });
}

export async function packagePage(context, host) {
  const page = await watchedPage(context);
  await page.goto(host.url);
  await page.waitForFunction(() => window.Radio);
  return page;
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
  );
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}
