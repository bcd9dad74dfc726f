import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  addScenarios,
  codeBlocksOf,
  ISOLATION,
  inProject,
  launchChromium,
  read,
  serveScenarios,
  skipsBrowser,
  TABLES,
} from '../dist/index.js';

const MANUAL = codeBlocksOf(read('docs/browsers.md'));

describe.skipIf(skipsBrowser('the tables in a browser'))('in Chromium', () => {
  let site = null;
  let browser = null;

  beforeAll(async () => {
    site = await inProject((project) => {
      project.linkPackages();
      addScenarios(project);
      const scripts = MANUAL.map(({ file, code }) => [`/${file}`, code]);
      return serveScenarios(project, Object.fromEntries(scripts));
    });
    browser = await launchChromium();
  });

  afterAll(async () => {
    await browser?.close();
    site?.close();
  });

  async function open(path) {
    const page = await browser.newPage();
    await page.goto(site.url + path);
    return page;
  }

  test("the page's thread, its workers and an AudioWorklet share every table", async () => {
    const results = await (await open('/')).evaluate('run()');
    expect(results.filter(({ error }) => error !== undefined)).toEqual([]);
    const inWorklet = results.filter(({ name }) => name.includes('AudioWorklet'));
    expect([...new Set(inWorklet.map(({ name }) => name.split(':')[0]))].sort()).toEqual(TABLES);
  });

  test.each(MANUAL.filter(({ prints }) => prints.length > 0))(
    "the manual's $file prints what it says",
    async ({ file, prints }) => {
      const page = await open('/');
      const printed = [];
      page.on('console', (message) => message.type() === 'log' && printed.push(message.text()));
      await page.evaluate(`import('/${file}').then(() => {})`);
      await expect.poll(() => printed, { timeout: 30_000 }).toEqual(prints);
    },
  );

  test('a page that is not isolated loads every table, and is told which headers it lacks', async () => {
    const page = await open('/plain');
    for (const table of TABLES) {
      const error = await page.evaluate(`new tables['${table}'].SetClass()`).catch(String);
      for (const [name, value] of Object.entries(ISOLATION))
        expect(error).toContain(`${name}: ${value}`);
    }
  });
});
