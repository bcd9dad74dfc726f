import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { settings } from '@threadhash/testkit';
import { describe, expect, test } from 'vitest';
import { isFull, report, sized } from './support/cases.mjs';

const PROGRAM = fileURLToPath(new URL('./support/dropping.mjs', import.meta.url));

async function play(...words) {
  const command = ['--expose-gc', PROGRAM, ...words.map(String)];
  return JSON.parse((await promisify(execFile)(process.execPath, command)).stdout);
}

describe.runIf(process.platform === 'linux').each(['buffer', 'wasm'])('%s arenas', (backing) => {
  test.each(isFull || settings.full ? ['never', 'microtask', 'timer'] : ['never'])(
    'level off with one for each job, in two threads whose pause between jobs is: %s',
    async (pace) => {
      const most = await play('jobs', backing, pace, sized(120, 2000));
      report({ name: backing }, `${most} arenas of 10 MiB at most, pause ${pace}`);
      expect(most).toBeGreaterThan(1);
      expect(most).toBeLessThan(45);
    },
  );

  test('are held neither by watch nor by a worker that waits inside a microtask', async () => {
    expect(await play('collected', backing, 'microtask', 3)).toEqual([3, 0]);
  });

  test('end in a RangeError if too many are kept, and never if they are dropped', async () => {
    const [limit, count] = isFull ? ['real', 40_000] : [1200, 1000];
    const outcome = await play('crowd', backing, limit, count);
    report({ name: backing }, `${outcome.made} arenas at once`);
    expect(outcome.error).toMatch(/^RangeError.*share one arena/);
    expect(outcome.made).toBeGreaterThan(count / 10);
    expect(outcome.recovers).toBe(true);
  });
});
