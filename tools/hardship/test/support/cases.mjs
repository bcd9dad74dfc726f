/** Runs a case on every table: in a quick form, or at full size in the soak command. */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { settings } from '@threadhash/testkit';
import { beforeEach, describe } from 'vitest';
import { TABLES, VARIANTS } from './tables.mjs';

export const isFull = settings.deep;
export const sized = (quick, full) => (isFull ? full : quick);

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

beforeEach(({ skip }) => {
  if (!isFull) return;
  skip(process.uptime() > settings.seconds, 'the soak has no time left for it');
  // Shared memory does not count towards the heap's limit, so the last case's may still be there.
  collectGarbage();
});

/** A soak that runs out of time leaves out other tables under another seed. */
function rotated(tables) {
  const first = (settings.seed - 1) % tables.length;
  return [...tables.slice(first), ...tables.slice(0, first)];
}

function forEach(tables, define) {
  for (const table of rotated(tables)) describe(`${table.name}:`, () => define(table));
}

export const forEachTable = (define) => forEach(TABLES, define);
/** For cases that try the arena more than the table: the quickest run takes one table of each. */
export const forEachBacking = (define) =>
  forEach(isFull || settings.full ? TABLES : TABLES.slice(0, 2), define);
/** Adds the other buckets and ways of locking. */
export const forEachVariant = (define) => forEach(VARIANTS, define);

/** Prints a measurement in a soak, or with THREADHASH_COUNTS=1. */
export function report({ name }, figures) {
  if (settings.showCounts) process.stdout.write(`${name}: ${figures}\n`);
}
