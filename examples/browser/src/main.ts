/** Serves the page to this machine alone, with the two headers that shared memory needs. */
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.js': 'text/javascript',
};

const folder = new URL('.', import.meta.url);

const server = createServer((request, response) => {
  const name = request.url?.slice(1).split('?')[0] || 'index.html';
  if (!readdirSync(folder).includes(name)) return response.writeHead(404).end();
  response.writeHead(200, {
    'Content-Type': TYPES[extname(name)],
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Embedder-Policy': 'require-corp',
  });
  response.end(readFileSync(new URL(name, folder)));
});

server.on('error', ({ message }) => {
  console.error(`${message}. Set PORT to choose another port.`);
  process.exitCode = 1;
});

server.listen(Number(process.env.PORT ?? 8080), '127.0.0.1', () => {
  console.log(`Open http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});
