import { SharedCache } from '@threadhash/cache';
import { structured } from '@threadhash/codecs';

export const FETCHES = 20;

export const newCache = () => new SharedCache({ maxEntries: 100, value: structured });

/** Fetches every key, and returns how many of them this thread loaded. */
export async function fetchAll(_table, handle) {
  const cache = SharedCache.attach(handle, { value: structured });
  let loads = 0;
  async function load(key) {
    loads++;
    await new Promise((resolve) => setTimeout(resolve, 5));
    return new Map([['at', new Date(key)]]);
  }
  for (let key = 0; key < FETCHES; key++) {
    const time = (await cache.fetch(key, load)).get('at').getTime();
    if (time !== key) throw new Error(`Fetching ${key} gave ${time}.`);
  }
  return loads;
}
