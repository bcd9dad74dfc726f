import { EventEmitter, once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { afterEach, expect, test, vi } from 'vitest';
import { Arena } from '../dist/index.js';

afterEach(() => vi.unstubAllGlobals());

function recoveredAtExit() {
  const arena = new Arena({ maxBytes: 2 ** 16 });
  const recover = vi.spyOn(arena, 'recover');
  const worker = Object.assign(new EventEmitter(), { threadId: 77 });
  arena.watch(worker);
  worker.emit('exit');
  return recover.mock.calls.flat();
}

test('watch trusts the exit event of Node, but not that of Deno, whose thread runs on', () => {
  expect(recoveredAtExit()).toEqual([77]);
  vi.stubGlobal('Deno', {});
  expect(recoveredAtExit()).toEqual([]);
});

/** Runs `body` in a worker that has `arena`, `threadId` and `tell`, and then blocks. */
function blockedWorker(handle, body, prelude = '') {
  const source = `
    const { parentPort, workerData } = require('node:worker_threads');
    const tell = (message) => parentPort.postMessage(message);
    ${prelude}
    const { Arena, threadId } = require(workerData.path);
    const arena = Arena.attach(workerData.handle);
    ${body}
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`;
  const path = fileURLToPath(new URL('../dist/index.cjs', import.meta.url));
  return new Worker(source, { eval: true, workerData: { handle, path } });
}

test('a worker knows its id on a Node that lacks getBuiltinModule', async () => {
  const prelude = 'delete process.getBuiltinModule;';
  const worker = blockedWorker(new Arena().handle, 'tell(threadId());', prelude);
  expect(await once(worker, 'message')).toEqual([worker.threadId]);
  await worker.terminate();
});

test('recovery in a full arena needs no slot', async () => {
  const arena = new Arena({ maxBytes: 2 ** 16 });
  const crowd = `
    try { for (;;) new Arena(undefined, arena.lease.shared).lease.enter(); } catch { tell(); }`;
  const worker = blockedWorker(arena.handle, crowd);
  arena.watch(worker);
  await once(worker, 'message');
  expect(() => arena.recover(2 ** 20)).not.toThrow();
  expect(() => arena.lease.enter()).toThrow(/Out of shared memory/);
  await worker.terminate();
  expect(() => arena.lease.enter()).not.toThrow();
});
