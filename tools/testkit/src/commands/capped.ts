import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

export interface Caps {
  seconds: number;
  megabytes: number;
}

interface Launch extends Caps {
  cwd: string;
  env?: Record<string, string>;
  silent?: boolean;
}

type Ending = 'passed' | 'failed' | 'out of time' | 'out of memory';

const POLL_MS = 1000;

function megabytesOf(group: number): number {
  const rows = execFileSync('ps', ['-A', '-o', 'pgid=,rss='], { encoding: 'utf8' }).split('\n');
  const pairs = rows.map((row) => row.trim().split(/\s+/).map(Number));
  return pairs.reduce((sum, [pgid, rss]) => (pgid === group ? sum + rss / 1024 : sum), 0);
}

/** Runs one of the workspace's tools in a process group of its own, which ends at either cap. */
export async function runCapped(tool: string, args: string[], launch: Launch): Promise<Ending> {
  const child = spawn(join(ROOT, 'node_modules', '.bin', tool), args, {
    cwd: launch.cwd,
    env: { ...process.env, ...launch.env },
    stdio: launch.silent ? 'ignore' : ['ignore', 'inherit', 'inherit'],
    detached: true,
  });
  await once(child, 'spawn');
  const group = child.pid as number;
  const deadline = Date.now() + 1000 * launch.seconds;
  let cap: Ending | undefined;
  const stop = (): void => void process.kill(-group, 'SIGKILL');
  const poll = setInterval(() => {
    if (Date.now() > deadline) cap = 'out of time';
    else if (megabytesOf(group) > launch.megabytes) cap = 'out of memory';
    if (cap) stop();
  }, POLL_MS);
  // The terminal's signals do not reach another group.
  const interrupt = (): void => process.exit(1);
  process.on('exit', stop).on('SIGINT', interrupt).on('SIGTERM', interrupt);
  const [status] = await once(child, 'exit');
  process.off('exit', stop).off('SIGINT', interrupt).off('SIGTERM', interrupt);
  clearInterval(poll);
  return cap ?? (status === 0 ? 'passed' : 'failed');
}

/** Ends the command with a message, for a mistake that a stack would not explain. */
export function quit(message: string): never {
  console.error(message);
  process.exit(2);
}
