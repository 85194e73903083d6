// npm run playground:screenshot: renders the README's picture.
import path from 'node:path';
import { linted, startBrowser, timed } from '../tests/playground/browser.mjs';

const browser = await startBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 870 }, deviceScaleFactor: 1.5 });
  await page.goto(browser.url);
  await linted(page);
  await timed(page);
  await page.screenshot({ path: path.join(import.meta.dirname, '../docs/playground.png') });
} finally {
  await browser.stop();
}
