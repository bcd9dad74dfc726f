import { EventEmitter } from 'node:events';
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
