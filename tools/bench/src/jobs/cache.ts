// Two workers serve skewed requests for values that are dear to compute, through a cache.
import { once } from 'node:events';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import type { CacheHandle, SharedCache } from '@threadhash/cache';
import { nextRandom } from '../random';
import { CHECKOUT, importBuilt } from './entrants';
import type { Job, Runner, ScriptWay, Seat } from './job';
import { Feed, type Keys, makeKeys } from './keys';
import { Zipf } from './zipf';

const KEYS = 20_000;
const CACHED_SHARE = 1 / 10;
const REQUESTS = 30_000;
const FIRST_REQUESTS = 200_000;
const THREADS = 2;
const VALUE_LENGTH = 500;
const COMPUTE_MS = 0.05;
/** The requests that a worker has open at once while it asks another thread. */
const IN_FLIGHT = 32;
const TYPES = { key: 'string', value: 'string' } as const;

interface Traffic extends Keys {
  /** The rounds of `churn` that take COMPUTE_MS on this machine. */
  rounds: number;
}

function churn(state: number, rounds: number): number {
  let random = state | 1;
  for (let round = 0; round < rounds; round++) random = nextRandom(random);
  return random;
}

function calibrate(): number {
  const rounds = 500_000;
  let fastest = Infinity;
  for (let attempt = 0; attempt < 10; attempt++) {
    const start = performance.now();
    // A result of 0 cannot come, but using it keeps the loop from being dropped.
    if (churn(attempt, rounds) !== 0) fastest = Math.min(fastest, performance.now() - start);
  }
  return Math.round((rounds * COMPUTE_MS) / fastest);
}

const page = Buffer.alloc(VALUE_LENGTH, 'A page that took a while to render. ');

/** Values cost nothing until V8 has compiled the caches' code, which takes many misses. */
let isWarm = false;
const WARM_UP_ROUNDS = 5;

function compute(key: string, rounds: number): string {
  page.write(key, 'latin1');
  page[VALUE_LENGTH - 1] = churn(key.charCodeAt(0), isWarm ? rounds : 1) & 127;
  return page.toString('latin1');
}

const entriesFor = ({ range }: Keys): number => Math.ceil(range * CACHED_SHARE);

interface Cache {
  get(key: string): string | undefined;
  set(key: string, value: string): unknown;
}

/** Answers some requests. Each value goes to `reply`. */
type Serve = (keys: string[], reply: (key: string, value: string) => void) => unknown;

function runnerOf(seat: Seat<Traffic>, open: Runner['open'], serve: Serve): Runner {
  const feed = new Feed(seat);
  const zipf = new Zipf(seat.input.range, seat.thread);
  // Always new draws: a cache that counts how popular keys are would learn any that came again.
  const nextKeys = () => feed.keys(zipf.fill(new Int32Array(feed.drawsOf(0).length))) as string[];
  isWarm = seat.isCold;
  let served = 0;
  let isOpen = false;
  const reply = (key: string, value: string): void => {
    if (value.length !== VALUE_LENGTH || value.charCodeAt(7) !== key.charCodeAt(7)) {
      throw new Error(`got another key's value for ${key}`);
    }
    served++;
  };
  return {
    open(shared) {
      served = 0;
      // One cache serves all the passes, as it would a program that has run for a while.
      const opened = isOpen ? undefined : open?.(shared);
      isOpen = true;
      return opened;
    },
    async turn(_, clock) {
      for (let warming = 0; !isWarm && warming < WARM_UP_ROUNDS * seat.turns; warming++) {
        await serve(nextKeys(), reply);
      }
      isWarm = true;
      const keys = nextKeys();
      clock.start();
      await serve(keys, reply);
      clock.stop(keys.length);
    },
    answer: () => [served],
  };
}

/** Looks each key up, and computes and stores what is missing. */
const getOrSet =
  (current: () => Cache, rounds: number): Serve =>
  (keys, reply) => {
    const cache = current();
    for (const key of keys) {
      let value = cache.get(key);
      if (value === undefined) {
        value = compute(key, rounds);
        cache.set(key, value);
      }
      reply(key, value);
    }
  };

export const importCache = (): Promise<{ SharedCache: typeof SharedCache }> =>
  importBuilt(CHECKOUT, 'packages/cache/dist/index.js');

const sharedWay = (name: string, fetches: boolean): ScriptWay<Traffic> => ({
  name,
  threads: THREADS,
  origin: 'threadhash',
  async start(seat) {
    const { SharedCache } = await importCache();
    const { rounds } = seat.input;
    let cache: SharedCache<string, string>;
    const open = (handle?: CacheHandle<string, string>) => {
      const options = { ...TYPES, maxEntries: entriesFor(seat.input) };
      cache = handle ? SharedCache.attach(handle) : new SharedCache(options);
      return cache.handle;
    };
    const load = (key: string): string => compute(key, rounds);
    const fetchEach: Serve = async (keys, reply) => {
      for (const key of keys) reply(key, await cache.fetch(key, load));
    };
    return runnerOf(seat, open, fetches ? fetchEach : getOrSet(() => cache, rounds));
  },
});

const inEachWorker: ScriptWay<Traffic> = {
  name: 'lru-cache in each',
  threads: THREADS,
  origin: 'JavaScript',
  async start(seat) {
    const { LRUCache } = await import('lru-cache');
    let cache: Cache;
    const open = (): void => {
      cache = new LRUCache<string, string>({ max: Math.ceil(entriesFor(seat.input) / THREADS) });
    };
    return runnerOf(
      seat,
      open,
      getOrSet(() => cache, seat.input.rounds),
    );
  },
};

/** A worker asks for a key in one message, and after a miss sends the value in another. */
function askOwner(
  port: MessagePort,
  keys: string[],
  rounds: number,
  reply: Parameters<Serve>[1],
): Promise<void> {
  return new Promise((resolve) => {
    let asked = 0;
    let answered = 0;
    port.on('message', (cached: string | undefined) => {
      const key = keys[answered++];
      const value = cached ?? compute(key, rounds);
      if (cached === undefined) port.postMessage([key, value]);
      reply(key, value);
      if (asked < keys.length) port.postMessage(keys[asked++]);
      else if (answered === keys.length) resolve(void port.removeAllListeners('message'));
    });
    while (asked < Math.min(IN_FLIGHT, keys.length)) port.postMessage(keys[asked++]);
    if (keys.length === 0) resolve(void port.removeAllListeners('message'));
  });
}

const byMessages: ScriptWay<Traffic> = {
  name: 'lru-cache by messages',
  threads: THREADS,
  origin: 'JavaScript',
  start(seat) {
    let port: MessagePort;
    const open = async (given?: MessagePort): Promise<MessagePort | undefined> => {
      if (given !== undefined) {
        port = given;
        return undefined;
      }
      const [own, other] = [new MessageChannel(), new MessageChannel()];
      const ports = [own.port1, other.port1];
      const workerData = { ports, max: entriesFor(seat.input) };
      const owner = new Worker(new URL('./lru-owner.js', import.meta.url), {
        workerData,
        transferList: ports,
      });
      await once(owner, 'message');
      port = own.port2;
      return other.port2;
    };
    return runnerOf(seat, open, (keys, reply) => askOwner(port, keys, seat.input.rounds, reply));
  },
};

const trafficOf = (divisor: number, requests: number): Traffic => ({
  ...makeKeys(divisor, 'uuid', KEYS, requests),
  rounds: calibrate(),
});

const requests: Job<Traffic> = {
  id: 'cache',
  section: 'stores',
  title: 'Serve requests through a cache',
  column: 'After a while',
  items: 'requests',
  turns: 10,
  passes: 5,
  input: ({ divisor }) => trafficOf(divisor, REQUESTS),
  ways: [
    inEachWorker,
    byMessages,
    sharedWay('SharedCache', false),
    sharedWay('SharedCache, fetch', true),
  ],
};

const firstRequests: Job<Traffic> = {
  ...requests,
  id: 'cache-start',
  column: 'The first 200,000',
  isCold: true,
  // In one go, or one way's code would be compiled during another's turn.
  turns: 1,
  passes: 3,
  input: ({ divisor }) => trafficOf(divisor, FIRST_REQUESTS),
};

export const cacheJobs = [requests, firstRequests];
