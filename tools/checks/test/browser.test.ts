import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  addScenarios,
  bundle,
  codeBlocksOf,
  inProject,
  launchChromium,
  read,
  skipsBrowser,
  TABLES,
} from '../dist/index.js';

const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

const MANUAL = codeBlocksOf(read('docs/browsers.md'));

const ENTRIES = {
  ...Object.fromEntries(MANUAL.map(({ file, code }) => [`/${file}`, code])),
  '/page.mjs': `import { runScenarios } from './scenarios.mjs';
    import { tables } from './tables.mjs';
    import { start } from './web-host.mjs';
    Object.assign(globalThis, { tables, run: () => runScenarios(start) });`,
  '/web-worker.mjs': "import './web-worker.mjs';",
};

describe.skipIf(skipsBrowser('the tables in a browser'))('in Chromium', () => {
  const scripts = {};
  const server = createServer(({ url }, response) => {
    const type = url in scripts ? 'text/javascript' : 'text/html';
    response.writeHead(200, { 'Content-Type': type, ...(url === '/plain' ? {} : ISOLATION) });
    response.end(scripts[url] ?? '<script type="module" src="/page.mjs"></script>');
  });
  let browser = null;

  beforeAll(async () => {
    await inProject(async (project) => {
      project.linkPackages();
      addScenarios(project);
      for (const [url, source] of Object.entries(ENTRIES)) {
        scripts[url] = (await bundle(project.folder, source)).code;
      }
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await launchChromium();
  });

  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  async function open(path) {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}${path}`);
    return page;
  }

  test("the page's thread and its workers share every table", async () => {
    const results = await (await open('/')).evaluate('run()');
    expect(results.filter(({ error }) => error !== undefined)).toEqual([]);
    expect([...new Set(results.map(({ name }) => name.split(':')[0]))].sort()).toEqual(TABLES);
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
