import type { Browser } from 'playwright-core';
import { findProgram } from './run';
import { IS_FULL } from './workspace';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** The tests open local pages only, so the browser has no use for the network. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** The browser that CHROMIUM names, or one on the PATH. */
function findChromium(): string | undefined {
  return process.env.CHROMIUM || findProgram(NAMES);
}

/** Whether to skip a browser test. A full run never does: it fails instead. */
export function skipsBrowser(what: string): boolean {
  if (findChromium() !== undefined || IS_FULL) return false;
  // Past the test runner, which hides the console of a file with no test to run.
  process.stderr.write(`Skipping ${what}: no Chromium on the PATH, and CHROMIUM is not set.\n`);
  return true;
}

export async function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (executablePath === undefined)
    throw new Error('Install Chromium, or set CHROMIUM to its path.');
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath, args: FLAGS });
}
