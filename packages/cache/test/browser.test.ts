import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { bundle, launchChromium, skipsBrowser } from '@threadhash/checks';
import { expect, onTestFinished, test } from 'vitest';

const SCRIPTS = {
  '/worker.js': `
    import { SharedCache } from '../dist/index.js';
    const next = () => new Promise((resolve) => { onmessage = ({ data }) => resolve(data); });
    const cache = SharedCache.attach(await (postMessage('ready'), next()));
    await cache.fetch('theirs', () => (postMessage('loading'), next()));
    const waiting = cache.fetch('ours', () => 'loaded twice');
    postMessage('waiting');
    postMessage(await waiting);`,
  '/page.js': `
    import { SharedCache } from '../dist/index.js';
    export async function run(polls) {
      if (polls) delete Atomics.waitAsync;
      const cache = new SharedCache({ maxEntries: 10, loadTimeoutMs: Infinity });
      const worker = new Worker('/worker.js', { type: 'module' });
      const next = () => new Promise((resolve) => { worker.onmessage = ({ data }) => resolve(data); });
      await next();
      worker.postMessage(cache.handle);
      await next();
      const theirs = cache.fetch('theirs', () => 'loaded twice');
      const ours = cache.fetch('ours', () => next().then(() => 'from the page'));
      // The worker's load ends only if this thread's timers run while it waits.
      setTimeout(() => worker.postMessage('from the worker'), 20);
      await ours;
      return Promise.all([theirs, next()]);
    }`,
};

test.skipIf(skipsBrowser('the cache in a browser'))(
  "a page's main thread waits for a worker's load without blocking, and the worker for its",
  async () => {
    const folder = fileURLToPath(new URL('.', import.meta.url));
    const server = createServer(async ({ url }, response) => {
      response.writeHead(200, {
        'Content-Type': url in SCRIPTS ? 'text/javascript' : 'text/html',
        'Cross-Origin-Opener-Policy': 'same-origin',
        'Cross-Origin-Embedder-Policy': 'require-corp',
      });
      response.end(url in SCRIPTS ? (await bundle(folder, SCRIPTS[url])).code : '');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    for (const polls of [false, true]) {
      const results = await page.evaluate(`import('/page.js').then(({ run }) => run(${polls}))`);
      expect(results).toEqual(['from the worker', 'from the page']);
    }
  },
);
