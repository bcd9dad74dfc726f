// What one thread does in a scenario. The main thread runs these too.
import { fetchAll } from './cache.mjs';
import { tables } from './tables.mjs';

export const KEYS = 20_000;
export const ROUNDS = 10;
const PREFIXES = ['plain', 'café', '漢字', '😀', 'lone \ud800'];
export const WORDS = Array.from(
  { length: 1000 },
  (_, i) => `${PREFIXES[i % PREFIXES.length]} ${i}`,
);

/** Holds each thread until all have come, so that they do race. A page's thread may not block. */
function meet(gate) {
  const deadline = Date.now() + 30_000;
  Atomics.sub(gate, 0, 1);
  while (Atomics.load(gate, 0) > 0) {
    if (Date.now() > deadline) throw new Error('A thread never came to the start.');
  }
}

function countWins(gate, attempt) {
  meet(gate);
  let wins = 0;
  for (let key = 0; key < KEYS; key++) if (attempt(key)) wins++;
  return wins;
}

/** In WebAssembly memory, a table uses the SIMD bucket if it has one. */
export function bucketFor({ simdBucket }, { memory }) {
  return simdBucket && memory instanceof WebAssembly.Memory ? { bucket: simdBucket } : {};
}

const attachSet = (table, handle) => table.SetClass.attach(handle, bucketFor(table, handle.arena));

export const jobs = {
  id: ({ threadId }) => threadId(),

  add(table, handle, gate) {
    const set = attachSet(table, handle);
    return countWins(gate, (key) => set.tryAdd(key));
  },

  delete(table, handle, gate) {
    const set = attachSet(table, handle);
    return countWins(gate, (key) => set.delete(key));
  },

  count({ MapClass }, handle, gate) {
    const counts = MapClass.attach(handle);
    meet(gate);
    for (let round = 0; round < ROUNDS; round++) for (const word of WORDS) counts.increment(word);
  },

  /** Stores `entry`, and returns what another thread had stored under its key. */
  swap: ({ MapClass }, handle, [key, value]) => MapClass.attach(handle).swap(key, value),

  fetchAll,

  /** Never returns, and so is killed in the middle of its work. */
  churn({ MapClass }, handle, laps) {
    const map = MapClass.attach(handle);
    for (;;) {
      for (const word of WORDS) map.set(word, word);
      Atomics.add(laps, 0, 1);
      for (const word of WORDS) map.delete(word);
    }
  },
};

/** A worker's side of the calls that `connect` makes. */
export async function answer({ job, table, args }) {
  try {
    return { result: await jobs[job](tables[table], ...args) };
  } catch (error) {
    return { error: `${error}\n${error.stack}` };
  }
}
