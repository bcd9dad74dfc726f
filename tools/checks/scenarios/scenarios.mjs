// What every table must do in every runtime. Uses nothing that a browser lacks.
import { FETCHES, fetchAll, newCache } from './cache.mjs';
import { bucketFor, jobs, KEYS, ROUNDS, WORDS } from './jobs.mjs';
import { tables } from './tables.mjs';

function same(what, actual, expected) {
  const show = (value) =>
    JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? `${part}n` : part));
  if (show(actual) === show(expected)) return;
  throw new Error(`${what}: expected ${show(expected)}, but got ${show(actual)}`.slice(0, 500));
}

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const sum = (numbers) => numbers.reduce((total, number) => total + number);

/** Lets `call` run a job in a worker, one job at a time. */
function connect(worker) {
  let pending;
  worker.listen(({ result, error }) =>
    error ? pending.reject(new Error(error)) : pending.resolve(result),
  );
  const call = (job, table, ...args) =>
    new Promise((resolve, reject) => {
      pending = { resolve, reject };
      worker.post({ job, table: table.name, args });
    });
  return { ...worker, call };
}

/** Runs a job in the workers and in this thread at once. */
async function race(workers, job, table, handle) {
  const gate = new Int32Array(new SharedArrayBuffer(4)).fill(workers.length + 1);
  const others = workers.map((worker) => worker.call(job, table, handle, gate));
  const all = [...others, (async () => jobs[job](table, handle, gate))()];
  // Or a late answer would be taken for that of the next job.
  await Promise.allSettled(all);
  return Promise.all(all);
}

async function fillAndDrain(table, workers, arena) {
  const set = new table.SetClass({ key: 'int32', arena, ...bucketFor(table, arena.handle) });
  const before = set.stats().bytesCommitted;
  same('Adds that won', sum(await race(workers, 'add', table, set.handle)), KEYS);
  same('Size and keys', [set.size, new Set(set).size], [KEYS, KEYS]);
  same('The arena grew', set.stats().bytesCommitted > before, true);
  same('Deletes that won', sum(await race(workers, 'delete', table, set.handle)), KEYS);
  same('Size and keys', [set.size, [...set]], [0, []]);
}

const SAMPLES = [
  ['uint32', 'number', 2 ** 32 - 1, [0.1, -1e300]],
  ['int64', 'uint64', -(2n ** 63n), [2n ** 64n - 1n, 1n]],
  ['bytes', 'bytes', Uint8Array.of(1, 2, 3), [Uint8Array.of(255), new Uint8Array(70).fill(7)]],
  ['string', 'json', 'lone \udc00', [{ list: [1, '漢'] }, ['é']]],
  ['string', 'string', 'long '.repeat(40), ['é'.repeat(500), '漢'.repeat(500)]],
  ['primitive', 'primitive', 1n, ['text', 10n ** 30n]],
];

const sharing = {
  async 'each thread has an id of its own'(table, workers) {
    const ids = await Promise.all(workers.map((worker) => worker.call('id', table)));
    same('Different ids', new Set([...ids, table.threadId()]).size, workers.length + 1);
  },

  'one thread wins each add and delete while the buffer grows': (table, workers) =>
    fillAndDrain(table, workers, new table.Arena()),

  'one thread wins each add and delete while WebAssembly memory grows': (table, workers) =>
    fillAndDrain(table, workers, new table.Arena({ backing: 'wasm', maxBytes: 2 ** 26 })),

  async 'no increment of a string key is lost'(table, workers) {
    const counts = new table.MapClass({ key: 'string', value: 'int32' });
    await race(workers, 'count', table, counts.handle);
    same('Keys', [...counts.keys()].sort(), [...WORDS].sort());
    same('Counts', [...new Set(counts.values())], [ROUNDS * (workers.length + 1)]);
  },

  async 'every type of key and value crosses threads'(table, [worker]) {
    const arena = new table.Arena();
    for (const [key, value, sample, [first, second]] of SAMPLES) {
      const map = new table.MapClass([[sample, first]], { key, value, arena });
      same(
        `The worker's ${value}`,
        await worker.call('swap', table, map.handle, [sample, second]),
        first,
      );
      same(`The ${key} entries`, [...map], [[sample, second]]);
    }
  },
};

/** These need TextDecoder, which an AudioWorklet lacks. */
const withText = {
  async 'slices of shared bytes are the keys that they spell'({ MapClass, slices }) {
    const encoded = new TextEncoder().encode('café漢字café');
    const bytes = new Uint8Array(new SharedArrayBuffer(encoded.length));
    bytes.set(encoded);
    const counts = new MapClass({ key: 'string', value: 'int32' });
    counts.incrementMany(slices(bytes, Int32Array.of(0, 5, 11, 16)));
    same('Counts', [counts.size, counts.get('café'), counts.get('漢字')], [2, 2, 1]);
  },

  async 'a saved table loads with the same entries'({ MapClass }) {
    const entries = WORDS.map((word, index) => [word, index]).sort();
    const loaded = MapClass.load(new MapClass(entries).save());
    same('Entries', [...loaded].sort(), entries);
  },
};

const FETCH = 'one thread loads each object that all fetch';

async function fetchTogether(table, workers) {
  const { handle } = newCache();
  const others = workers.map((worker) => worker.call('fetchAll', table, handle));
  same('Loads', sum(await Promise.all([...others, fetchAll(table, handle)])), FETCHES);
}

const KILL = 'a killed worker leaves whole entries and a table that works';

async function killWriter(table, start) {
  const map = new table.MapClass({ key: 'string', value: 'string' });
  const victim = connect(start());
  const id = await victim.call('id', table);
  const laps = new Int32Array(new SharedArrayBuffer(4));
  const failure = victim.call('churn', table, map.handle, laps);
  while (Atomics.load(laps, 0) === 0) await Promise.race([failure, sleep(1)]);
  await victim.kill(map, id);
  const lastLap = Atomics.load(laps, 0);
  const torn = [...map].filter(([key, value]) => key !== value);
  same('Torn entries', torn, []);
  for (const word of WORDS) map.set(word, 'after');
  same('Values written after the kill', [...map.values()], Array(WORDS.length).fill('after'));
  await sleep(50);
  same('Laps since the exit', Atomics.load(laps, 0) - lastLap, 0);
}

async function resultOf(table, promise, outcome) {
  const error = await outcome.catch((cause) => `${cause}\n${cause.stack}`);
  return { name: `${table.name}: ${promise}`, error };
}

export function summaryOf(results) {
  const failures = results.filter(({ error }) => error !== undefined);
  const count = `${results.length - failures.length} of ${results.length} scenarios passed`;
  const lines = [count, ...failures.map(({ name, error }) => `${name}\n${error}`)];
  return { hasPassed: failures.length === 0, text: lines.join('\n') };
}

/**
 * Gives a `{ name, error }` for each table and scenario. `start` makes a worker. A browser's audio
 * thread, if there is one, then takes the workers' place.
 */
export async function runScenarios(start, worklet) {
  const all = Object.values(tables);
  const workers = [connect(start()), connect(start())];
  // A browser starts a worker only while the page's thread is free.
  await Promise.all(workers.map((worker) => worker.call('id', all[0])));
  const results = [];
  async function runAll(scenarios, team, where = '') {
    for (const table of all) {
      for (const [promise, scenario] of Object.entries(scenarios)) {
        results.push(await resultOf(table, promise + where, scenario(table, team)));
      }
    }
  }
  await runAll({ ...sharing, ...withText }, workers);
  if (worklet) await runAll(sharing, [connect(worklet)], ', in an AudioWorklet');
  results.push(await resultOf({ name: 'cache' }, FETCH, fetchTogether(all[0], workers)));
  for (const worker of workers) worker.stop();
  // Deno's terminate() does not stop a busy worker.
  if ('Deno' in globalThis) return results;
  // All at once, because Chromium takes two seconds over each.
  const kills = all.map((table) => resultOf(table, KILL, killWriter(table, start)));
  return [...results, ...(await Promise.all(kills))];
}
