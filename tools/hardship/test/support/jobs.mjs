/** What workers do. Each job gets its attached maps and its input, and its result is posted. */
import { firstFailure, repeat, scatter, textOf, untilFull } from './data.mjs';
import { Lane } from './lane.mjs';
import { stepsOf } from './steps.mjs';

export const Gate = { closed: 0, open: 1, finished: 2 };

export function setGate(gate, state) {
  Atomics.store(gate, 0, state);
  Atomics.notify(gate, 0);
}

function sleepForever() {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

/** Blocks until all `parties` have come. */
function meet({ arrivals, parties }) {
  let arrived = Atomics.add(arrivals, 0, 1) + 1;
  Atomics.notify(arrivals, 0);
  for (; arrived < parties; arrived = Atomics.load(arrivals, 0)) Atomics.wait(arrivals, 0, arrived);
}

export function writeUntilKilled({ map, tell }, { lane, gate, writesBeforeAsking }) {
  const own = new Lane(lane);
  setGate(gate, Gate.open);
  repeat(writesBeforeAsking, () => own.write(map));
  tell('kill me');
  for (;;) own.write(map);
}

export function writeWhileOpen({ map }, { lane, gate }) {
  const own = new Lane(lane);
  while (Atomics.load(gate, 0) !== Gate.finished) {
    Atomics.wait(gate, 0, Gate.closed);
    own.write(map);
  }
}

export function writeLane({ map }, { lane, writes, meeting }) {
  const own = new Lane(lane);
  meet(meeting);
  repeat(writes, () => {
    own.write(map);
    map.update('total', (total) => String(Number(total ?? 0) + 1));
  });
}

/** The texts differ only in their endings, so that a comparison reads all of each. */
export function handleLargeData({ map }, { length }) {
  const large = textOf(0, length);
  const endingOf = (text) => text.slice(length);
  map.set(large, `${large}a`);
  return {
    swapped: endingOf(map.swap(large, `${large}b`)),
    updated: endingOf(map.update(large, (text) => `${text}c`)),
    listed: [...map.values()].filter((text) => text.length > length).map(endingOf),
    taken: endingOf(map.take(large)),
  };
}

/** `ending` is 'finish', 'idle' (back in the event loop) or 'block'. */
export async function visit({ maps, tell }, { key, ending }) {
  for (const map of maps) map.increment(key);
  if (ending === 'finish') return;
  if (ending === 'idle') await new Promise(setImmediate);
  tell('visited');
  if (ending === 'block') sleepForever();
  await new Promise(() => setInterval(() => {}, 1e6));
}

export async function attachForEachTask({ attach }, { tasks }) {
  for (let task = 0; task < tasks; task++) {
    attach().increment(task % 100);
    await null;
  }
}

/** `ends` counts the keys that were added, and those that were taken. */
export function produce({ map }, { ends, keys, backlog }) {
  for (let key = 0; key < keys; key++) {
    while (Atomics.load(ends, 1) === key - backlog) Atomics.wait(ends, 1, key - backlog);
    map.set(`key ${key}`, textOf(key, 100));
    Atomics.store(ends, 0, key + 1);
    if (key % 256 === 0 || key === keys - 1) Atomics.notify(ends, 0);
  }
}

export function consume({ map }, { ends, keys }) {
  for (let key = 0; key < keys; key++) {
    while (Atomics.load(ends, 0) === key) Atomics.wait(ends, 0, key);
    if (map.take(`key ${key}`) !== textOf(key, 100)) throw new Error(`Key ${key} was wrong`);
    Atomics.store(ends, 1, key + 1);
    if (key % 256 === 0) Atomics.notify(ends, 1);
  }
}

export function fillWith({ map }, { name, length, most, meeting }) {
  meet(meeting);
  return untilFull((n) => map.set(`${name} ${n}`, textOf(n, length)), most);
}

/** Never yields, and learns of each key from the table alone. */
export function follow({ map, tell }, { name, keys, length }) {
  map.has(name);
  tell('following');
  const nap = new Int32Array(new SharedArrayBuffer(4));
  const wrong = firstFailure(keys, (n) => {
    while (!map.has(`${name} ${n}`)) Atomics.wait(nap, 0, 0, 1);
    return map.get(`${name} ${n}`) === textOf(n, length);
  });
  if (wrong !== undefined) throw new Error(`Key ${wrong} was wrong`);
}

/** The words through which a poller is told what to do, and counts its calls. */
export const Poller = { isDone: 0, keysToTake: 1, calls: 2, words: 3 };

/** Never yields. */
export function poll({ map }, { control }) {
  while (Atomics.load(control, Poller.isDone) === 0) {
    repeat(Atomics.exchange(control, Poller.keysToTake, 0), (key) => map.take(key));
    map.has(-1);
    const calls = Atomics.add(control, Poller.calls, 1) + 1;
    Atomics.wait(control, Poller.calls, calls, 1);
  }
}

export function getEach({ map }, { keys }) {
  return keys.map((key) => map.get(key));
}

/** For each map, the steps of one write, when writes neither grow nor shrink it. */
export function stepsOfChurn({ maps }, { keys, writes }) {
  return maps.map((map) => {
    const churn = (n) => map.delete(scatter(n, keys)) || map.set(scatter(n, keys), n);
    repeat(writes, churn);
    return stepsOf(() => repeat(writes, (n) => churn(writes + n))) / writes;
  });
}

/** For each map or set, the steps of adding and then finding one of its `keys`. */
export function stepsOfFilling({ maps }, { keys }) {
  return maps.map((map, index) => {
    const fill = () => {
      for (const key of keys[index]) map.tryAdd(key, 1);
      if (!keys[index].every((key) => map.has(key))) throw new Error('A key is missing');
    };
    return stepsOf(fill) / keys[index].length;
  });
}

/** At each of `sizes`: the steps of each add so far and of one lookup, and the bytes for a key. */
export function costsOfGrowing({ map }, { sizes, lookups }) {
  let adding = 0;
  return sizes.map((size, index) => {
    const first = sizes[index - 1] ?? 0;
    adding += stepsOf(() => repeat(size - first, (n) => map.set(first + n, n)));
    const finding = stepsOf(() => repeat(lookups, (n) => map.get(scatter(n, size))));
    return { add: adding / size, find: finding / lookups, bytes: map.stats().bytesInUse / size };
  });
}

export function stepsOfIterating({ maps }) {
  return maps.map((map) => stepsOf(() => [...map]));
}
