import { threadState } from '@threadhash/shared-mem';
import { IDENTITY } from '../../shared-mem/src/layout';

const STEPS = ['store', 'compareExchange', 'exchange', 'add', 'and', 'or'];
let copies = 0;

function copyOf(handle) {
  const { memory } = handle.arena;
  const copy = new SharedArrayBuffer(memory.byteLength, { maxByteLength: memory.maxByteLength });
  const words = new Int32Array(copy);
  words.set(new Int32Array(memory, 0, words.length));
  words[IDENTITY] = ++copies;
  return { ...handle, arena: { memory: copy } };
}

/**
 * Runs `work` as thread `id`, and returns a copy of the table from after each of its atomic writes:
 * what a death at that step would leave. Unlike a real death, a copy can be crashed again.
 */
export function crashImages(table, id, work) {
  const { handle } = table;
  const state = threadState();
  const ownId = state.id;
  const real = Object.fromEntries(STEPS.map((name) => [name, Atomics[name]]));
  const images = [];
  table.release();
  state.id = id;
  for (const name of STEPS) {
    Atomics[name] = (...parameters) => {
      const result = real[name](...parameters);
      images.push(copyOf(handle));
      return result;
    };
  }
  try {
    work();
  } finally {
    Object.assign(Atomics, real);
    state.id = ownId;
    table.release();
  }
  return images;
}
