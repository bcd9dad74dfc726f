import type { ThreadReport } from './plan';

/** The calls of a traced run in order. Of each long turn, only `kept` calls at either end. */
export function formatTrace(threads: ThreadReport[], kept: number, maxTurns: number): string {
  const turns: string[][] = [];
  let running = -1;
  for (const call of threads.flatMap(({ trace }) => trace).sort((a, b) => a.order - b.order)) {
    if (call.thread !== running) turns.push([]);
    running = call.thread;
    turns[turns.length - 1].push(`  thread ${call.thread}: ${call.text}`);
  }
  const shorten = (calls: string[]): string[] =>
    calls.length > 2 * kept + 1
      ? [...calls.slice(0, kept), `    … ${calls.length - 2 * kept} calls`, ...calls.slice(-kept)]
      : calls;
  const skipped = turns.length > maxTurns ? [`  … ${turns.length - maxTurns} earlier turns`] : [];
  return [...skipped, ...turns.slice(-maxTurns).flatMap(shorten)].join('\n');
}
