// The playground, used in headless Chromium as a visitor would use it.
import os from 'node:os';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { EXAMPLES } from '../../docs/playground/site.mjs';
import plugin from '../../rules/index.ts';
import { lint } from '../support/lint.ts';
import { linted, startBrowser, timed } from './browser.mjs';

const APPEND = 'export function f(xs) {\n  let all = [];\n  for (const x of xs) all = [...all, x];\n  return all;\n}\n';
const BORROWED = 'export function f(all, xs) {\n  for (const x of xs) all = [...all, x];\n  return all;\n}\n';
const exampleOf = name => EXAMPLES.find(({ rule }) => rule === name);

let browser, page;
const mishaps = [];

async function open(url, options) {
  const opened = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
  opened.on('pageerror', error => mishaps.push(error.message));
  opened.on('request', request => {
    if (new URL(request.url()).origin !== new URL(browser.url).origin) mishaps.push(request.url());
  });
  await opened.goto(url);
  await linted(opened);
  return opened;
}

async function type(code) {
  await page.getByLabel('Code to lint').focus();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(code);
  await linted(page);
}

async function choose(id, value) {
  await page.selectOption(id, value);
  await linted(page);
}

async function press(button) {
  await button.click();
  await linted(page);
}

const codeIn = async from => (await from.locator('.cm-line').allTextContents()).join('\n');
const places = () => page.locator('#findings .place').allTextContents();

beforeAll(async () => {
  browser = await startBrowser();
  page = await open(browser.url, { viewport: { width: 1280, height: 1200 } });
});
afterEach(async () => {
  expect(mishaps.splice(0), 'uncaught errors and requests to other sites').toEqual([]);
  await choose('#example', 'no-quadratic-append');
});
afterAll(() => browser?.stop());

describe('the example', () => {
  it.each(Object.keys(plugin.rules))('of %s is found and fixed as under Node', async rule => {
    const { code, language } = exampleOf(rule);
    const { messages, output } = lint(code, { mode: language === 'js' ? 'js' : 'untyped', folder: os.tmpdir() });
    expect(messages.filter(({ fix }) => fix).map(({ ruleId }) => ruleId)).toContain(`list-perf/${rule}`);
    await choose('#example', rule);
    expect(await places()).toEqual(messages.map(({ line, column, ruleId }) => `${line}:${column} ${ruleId}`));
    expect(await page.locator('#time').isEnabled()).toBe(true);
    await press(page.getByRole('button', { name: 'Apply all' }));
    expect(await codeIn(page)).toBe(output);
  });
});

describe('the editor', () => {
  it('underlines the culprit, shows the diff, and fixes from the tooltip', async () => {
    await type(APPEND);
    expect((await page.locator('.cm-lintRange-error').allTextContents()).join('')).toBe('[...all, x]');
    expect(await page.locator('#diff ins').last().textContent()).toContain('all.push(x)');
    await page.locator('.cm-lintRange-error').first().hover();
    await press(page.locator('.cm-diagnosticAction'));
    expect(await codeIn(page)).toBe(lint(APPEND).output);
  });

  it('offers a suggestion, which --fix leaves alone', async () => {
    await type(BORROWED);
    expect(await page.locator('#fix-all').isDisabled()).toBe(true);
    await press(page.locator('.repair').first());
    expect(await codeIn(page)).toContain('all.push(x)');
  });

  it.each(['js', 'ts', 'tsx'])('shows a parse error in %s, and keeps the code', async language => {
    await choose('#language', language);
    await type('const a = 1;\nconst b = ;');
    expect(await places()).toEqual([expect.stringMatching(/^2:\d+ syntax error$/)]);
    await page.reload();
    await linted(page);
    expect(await codeIn(page)).toBe('const a = 1;\nconst b = ;');
  });

  it.each(['js', 'tsx'])('fixes JSX in %s, and shows it as text', async language => {
    await choose('#language', language);
    await type(APPEND.replace('x];', '<img alt={x} />];'));
    expect(await page.locator('#diff').textContent()).toContain('all.push(<img alt={x} />)');
    expect(await page.locator('#results img').count()).toBe(0);
  });

  it('lints code whose imports it cannot read', async () => {
    const imports = "import { Queue } from './queue.js';\nimport { has } from 'some-package';\n";
    await type(`${imports}export const g = xs => xs.filter(x => new Queue().size() === 0 && has(xs, x));\n${APPEND}`);
    expect(await places()).toEqual([expect.stringContaining('no-quadratic-append')]);
  });

  it('gives back, on undo, the code that an example replaced', async () => {
    await type(APPEND);
    await choose('#example', 'prefer-is-empty');
    await page.getByLabel('Code to lint').press('ControlOrMeta+z');
    expect(await codeIn(page)).toBe(APPEND);
  });

  it('is left by Tab, on the way to a fix', async () => {
    await type(APPEND);
    for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    expect(await codeIn(page)).toBe(lint(APPEND).output);
  });
});

describe('the choices', () => {
  it('include the preset', async () => {
    await choose('#example', 'no-quadratic-drain');
    await choose('#preset', 'recommended');
    expect(await places()).toEqual([]);
  });

  it('include the settings, and a malformed one is named', async () => {
    await type(
      'export function f(xs) {\n  let o = {};\n  for (const x of xs) o = { ...o, [x.id]: x };\n  return o;\n}',
    );
    const before = await page.locator('#diff').textContent();
    await page.getByText('Settings', { exact: true }).click();
    await press(page.locator('#assumePlainKeys'));
    expect(await page.locator('#diff').textContent()).not.toBe(before);
    for (const malformed of ['[{', '[{ "package": 1 }]']) {
      await page.fill('#lists', malformed);
      await linted(page);
      expect(await page.locator('#findings .fatal').textContent()).toContain('lists');
    }
  });
});

describe('a link', () => {
  it('holds the code and the choices, and runs nothing', async () => {
    const code = "console.log('ran');\nexport const run = (n: number) => 'é😀' + n;";
    await choose('#language', 'ts');
    await choose('#preset', 'recommended');
    await type(code);
    await page.getByRole('button', { name: 'Copy link' }).click();
    await page.getByText('Copied').waitFor();
    const other = await open(await page.evaluate('navigator.clipboard.readText()'));
    expect(await codeIn(other)).toBe(code);
    expect([await other.inputValue('#language'), await other.inputValue('#preset')]).toEqual(['ts', 'recommended']);
    const logged = async () => (await other.consoleMessages()).map(message => message.text());
    expect(await logged()).toEqual([]);
    await timed(other);
    expect(await logged()).toEqual(['ran']);
    await other.close();
  });

  it('that is cut short says so', async () => {
    const other = await open(page.url().slice(0, -20));
    expect(await other.locator('#notice').textContent()).toContain('damaged');
    await other.close();
  });
});

describe('timing', () => {
  it('plots both versions, and says where the stack overflows', async () => {
    await choose('#example', 'no-non-tail-recursion');
    await timed(page);
    expect(await page.locator('#plot p.before').textContent()).toContain('RangeError');
    expect(await page.locator('#plot .after circle').count()).toBeGreaterThan(
      await page.locator('#plot .before circle').count(),
    );
  });

  it('ends an endless loop at the limit, or on a click', async () => {
    await type('export function run() { for (;;); }');
    await timed(page);
    expect(await page.locator('#plot').textContent()).toContain('limit');
    await page.getByRole('button', { name: 'Time it' }).click();
    await page.getByRole('button', { name: 'Stop' }).click();
    await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(1);
  });

  it('keeps the timed code off the network', async () => {
    await type(`export const run = () => fetch('${browser.url}style.css');`);
    await timed(page);
    expect(await page.locator('#plot').textContent()).toContain('Failed to fetch');
  });

  it('needs an exported run', async () => {
    await type('function run() {}\nexport function other(run) {}');
    expect(await page.locator('#time').isDisabled()).toBe(true);
  });
});

it('fits a narrow screen, and follows the colour scheme', async () => {
  const background = 'getComputedStyle(document.body).backgroundColor';
  const phone = await open(browser.url, { viewport: { width: 320, height: 640 }, colorScheme: 'dark' });
  expect(await phone.evaluate('document.documentElement.scrollWidth')).toBe(320);
  expect(await phone.evaluate(background)).not.toBe(await page.evaluate(background));
  await phone.close();
});
