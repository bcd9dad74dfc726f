/** What each thread does under the scheduler: a list of calls, whose results go to its log. */
import { FlatMap, HashView, ValueView } from '@threadhash/flat';
import { openParts, SharedCache } from '../dist/index.js';

const NEVER = 2 ** 48 - 1;
const idle = new Int32Array(new SharedArrayBuffer(4));
let running;

// The table has scheduler tests of its own. Here each call of it is one step, with a point before it.
const STEPS = [
  [FlatMap, ['get', 'has', 'swap', 'take', 'tryAdd', 'compareAndSet', 'compareAndDelete']],
  [HashView, ['delete']],
  [ValueView, ['find']],
];
for (const [{ prototype }, names] of STEPS) {
  for (const name of names) {
    const real = prototype[name];
    prototype[name] = function (...args) {
      if (running === undefined) return real.apply(this, args);
      Atomics.add(idle, 0, 1);
      return running.quietly(() => real.apply(this, args));
    };
  }
}

/** As `fetch` drives the steps, but it blocks, since a scheduled thread cannot await. */
function fetch({ loads }, thread, key, value) {
  const steps = loads.steps(key);
  let step = steps.next();
  while (!step.done) {
    if (step.value !== undefined) {
      if (Atomics.wait(...step.value) === 'timed-out') thread.log.push({ timedOut: true });
      step = steps.next();
      continue;
    }
    thread.log.push({ loaded: key, at: thread.now() });
    Atomics.add(idle, 0, 1);
    if (value === null) {
      try {
        steps.throw(new RangeError());
      } catch (error) {
        if (error instanceof RangeError) return null;
        throw error;
      }
    }
    step = steps.next({ key, payload: { form: 0, data: value }, size: 8, expiry: NEVER });
  }
  return step.value.slice(8);
}

export function play({ handle, calls }, thread) {
  const [cache, parts] = thread.quietly(() => [SharedCache.attach(handle), openParts(handle, {})]);
  running = thread;
  for (const [name, ...args] of calls) {
    const start = thread.now();
    let result;
    if (name === 'fetch') result = fetch(parts, thread, ...args);
    else if (name === 'recover') thread.quietly(() => cache.recover(thread.threadIds[0]));
    else result = cache[name](...args);
    thread.log.push({ name, args, result: result === cache ? undefined : result, start });
  }
}
