import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { bundle } from './bundle';
import type { Project } from './project';

export const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export interface Site {
  url: string;
  /** The first text that a page posts. */
  report: Promise<string>;
  close(): void;
}

/**
 * Serves a project's scenarios to this machine, with more scripts by their paths. Any other path is
 * a page that loads page.mjs, and is cross-origin isolated unless the path is /plain.
 */
export async function serveScenarios(
  project: Project,
  more: Record<string, string> = {},
): Promise<Site> {
  const scripts = new Map<string, string>();
  const entries = ['page', 'web-worker', 'worklet'].map((name) => [
    `/${name}.mjs`,
    `import './${name}.mjs';`,
  ]);
  for (const [path, source] of [...entries, ...Object.entries(more)]) {
    scripts.set(path, (await bundle(project.folder, source)).code);
  }
  const server = createServer(async (request, response) => {
    const { method, url = '' } = request;
    if (method === 'POST') server.emit('report', await text(request));
    const type = scripts.has(url) ? 'text/javascript' : 'text/html';
    response.writeHead(200, { 'Content-Type': type, ...(url === '/plain' ? {} : ISOLATION) });
    response.end(scripts.get(url) ?? '<script type="module" src="/page.mjs"></script>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    report: once(server, 'report').then(([report]) => report),
    close: () => server.close().closeAllConnections(),
  };
}
