import { describe } from "bun:test";
import { chromium } from "playwright-core";

const executablePath = process.env.CHROMIUM ?? Bun.which("chromium") ?? Bun.which("chromium-browser");
if (!executablePath)
  console.warn("Skipping the browser tests: no chromium on PATH, and CHROMIUM is not set.");

export const describeInBrowser = describe.skipIf(!executablePath);

export function launchBrowser() {
  const args = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
  ];
  return chromium.launch({ executablePath, args });
}

/** Saves a screenshot for a person to look at, if SCREENSHOTS names a folder. */
export async function screenshot(page, name) {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png`, fullPage: true });
}
