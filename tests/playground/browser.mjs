// Opens a fresh build of the playground in headless Chromium.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { buildSite, serveSite } from '../../docs/playground/site.mjs';

function findChromium() {
  const found = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap(name => process.env.PATH.split(path.delimiter).map(folder => path.join(folder, name)))
    .find(file => fs.existsSync(file));
  if (!found) throw new Error('Install Chromium, or give its path in CHROMIUM.');
  return found;
}

export async function startBrowser() {
  const executablePath = process.env.CHROMIUM ?? findChromium();
  const folder = await buildSite(fs.mkdtempSync(path.join(os.tmpdir(), 'list-perf-playground-')));
  const site = await serveSite(folder);
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  return {
    url: site.url,
    async newPage(options) {
      const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
      page.setDefaultTimeout(90_000);
      return page;
    },
    async stop() {
      await browser.close();
      site.close();
      fs.rmSync(folder, { recursive: true });
    },
  };
}

/** Waits until the page shows the findings for what it now holds. */
export async function linted(page) {
  await page.locator('#results[aria-busy=false]').waitFor();
}

/** Clicks "Time it", and waits for the end. */
export async function timed(page) {
  await page.getByRole('button', { name: 'Time it' }).click();
  await page.locator('#timing-status', { hasText: /^(?:At n|Done)/ }).waitFor();
}
