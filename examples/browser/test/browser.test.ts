import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { IS_FULL, launchChromium, skipsBrowser, TABLES } from '@threadhash/checks';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

let server = null;
let url = '';

beforeAll(async () => {
  const main = fileURLToPath(new URL('../dist/main.js', import.meta.url));
  server = spawn(process.execPath, [main], { env: { ...process.env, PORT: '0' } });
  [url] = String(await once(server.stdout, 'data')).match(/http:\S+/);
});

afterAll(() => server?.kill());

test('the server isolates the page, and has no other files', async () => {
  const { headers } = await fetch(url);
  expect(headers.get('Cross-Origin-Opener-Policy')).toBe('same-origin');
  expect(headers.get('Cross-Origin-Embedder-Policy')).toBe('require-corp');
  expect((await fetch(`${url}package.json`)).status).toBe(404);
});

describe.skipIf(skipsBrowser('the demo page'))('the page', () => {
  const errors = [];
  let browser = null;
  let page = null;

  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage();
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(url);
  });

  afterAll(() => browser?.close());

  const eventually = (read) => expect.poll(read, { timeout: 60_000 });
  const shown = (figure, series = 0) =>
    eventually(async () =>
      Number(await page.locator(`${figure} output`).nth(series).getAttribute('title')),
    );
  const choose = (table) => page.locator(`label:has([value="${table}"])`).click();

  test.runIf(IS_FULL)('shows the first table grow and shrink', async () => {
    await shown('#keys', 1).toBeGreaterThan(100_000);
    await shown('#keys', 1).toBeLessThan(100_000);
  });

  test('gives each plot a time axis in seconds', async () => {
    await page.locator('#keys .times span').nth(1).waitFor();
    for (const figure of ['#keys', '#throughput', '#memory']) {
      const [first, second] = await page.locator(`${figure} .times span`).allTextContents();
      expect(second).toBe(`${Number.parseInt(first, 10) + 5} s`);
    }
  });

  test.each(IS_FULL ? TABLES : ['flat'])('runs workers on %s', async (table) => {
    await choose(table);
    await page.locator('[data-state="running"]').first().waitFor();
    await shown('#keys').toBeGreaterThan(0);
    await shown('#throughput').toBeGreaterThan(0);
    expect(errors).toEqual([]);
  });

  test.runIf(IS_FULL)('kills a worker and recovers it, and the others go on', async () => {
    await choose('striped');
    const worker = page.locator('#workers li').first();
    await worker.getByRole('button', { name: 'Kill' }).click();
    await worker.getByRole('button', { name: 'Recover' }).click();
    await eventually(() => worker.innerText()).toMatch(/dead, recovered\s+0\/s/);
    await shown('#throughput').toBeGreaterThan(0);
    expect(errors).toEqual([]);
  });
});
