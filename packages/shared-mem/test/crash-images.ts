import { threadState } from '../dist/index.js';
import { IDENTITY } from '../src/memory/offsets';

const READS = ['load', 'notify'];
const WRITES = ['store', 'compareExchange', 'exchange', 'add', 'and', 'or'];
let copies = 0;

function copyOf(handle) {
  const { memory } = handle.arena;
  const copy = new SharedArrayBuffer(memory.byteLength, { maxByteLength: memory.maxByteLength });
  const words = new Int32Array(copy);
  words.set(new Int32Array(memory, 0, words.length));
  words[IDENTITY] = ++copies;
  return { ...handle, arena: { memory: copy } };
}

function watchStores(view, afterStore) {
  return new Proxy(view, {
    get: (_, key) => (typeof view[key] === 'function' ? view[key].bind(view) : view[key]),
    set(_, key, value) {
      view[key] = value;
      afterStore();
      return true;
    },
  });
}

/**
 * Runs `work` as thread `id`, and returns a copy of the table from after each of its atomic writes,
 * and with `plain` its other stores too: what a death at that step would leave. Unlike a real death,
 * a copy can be crashed again.
 */
export function crashImages(table, id, work, { plain = false } = {}) {
  const { handle } = table;
  const { lease } = table.arena;
  const state = threadState();
  const ownId = state.id;
  const real = Object.fromEntries([...READS, ...WRITES].map((name) => [name, Atomics[name]]));
  const images = [];
  table.release();
  state.id = id;
  const view = lease.cover();
  const watched = watchStores(view, () => images.push(copyOf(handle)));
  if (plain) lease.words = watched;
  for (const name of [...READS, ...WRITES]) {
    Atomics[name] = (words, ...parameters) => {
      const result = real[name](words === watched ? view : words, ...parameters);
      if (WRITES.includes(name)) images.push(copyOf(handle));
      return result;
    };
  }
  try {
    work();
  } finally {
    Object.assign(Atomics, real);
    if (lease.words === watched) lease.words = view;
    state.id = ownId;
    table.release();
  }
  return images;
}
