/** Runs in a process of its own, which lacks something, and prints what each table did. */
import { firstFailure, GiB, INTEGERS, MiB, repeat, untilFull } from './data.mjs';

function errorOf(work) {
  try {
    work();
  } catch (error) {
    return String(error);
  }
}

const kept = [];
let mostBytes = Infinity;

const scenes = {
  defaults(table) {
    if (table.backing === 'wasm') return { wasmRefusal: errorOf(() => table.newMap()) };
    const map = table.newMap();
    repeat(1000, (n) => map.set(`key ${n}`, n));
    // Once all tables have had their turn, their reservations could have taken all address space.
    kept.push(map, table.newSet(), table.newSet());
    const heap = errorOf(() => new SharedArrayBuffer(0, { maxByteLength: 64 * MiB }));
    return { ...map.stats(), heap, refusal: errorOf(() => table.newMap({ maxBytes: 4 * GiB })) };
  },

  starved(table) {
    mostBytes = MiB / 4;
    const map = table.newMap(INTEGERS);
    const count = untilFull((n) => map.set(n, n));
    const error = errorOf(() => repeat(count, (n) => map.set(count + n, count + n)));
    const isWhole = firstFailure(count, (n) => map.get(n) === n) === undefined;
    mostBytes = Infinity;
    repeat(3 * count, (n) => map.set(n, n));
    return { count, error, isWhole, size: map.size };
  },

  bare(table) {
    const text = 'é😀'.repeat(40);
    const map = table.newMap().set(text, text);
    return table.Map.attach(clone(map.handle)).get(text) === text;
  },

  unshared: (table) => errorOf(() => table.newMap()),
};

const scene = process.argv[2];
const clone = structuredClone;
const { stdout } = process;
if (scene === 'bare') {
  // As in an AudioWorklet, and sealed as by a hardened runtime.
  const absent =
    'crypto performance process Buffer TextEncoder TextDecoder setTimeout queueMicrotask';
  for (const name of absent.split(' ')) delete globalThis[name];
  Object.preventExtensions(globalThis);
}
if (scene === 'unshared') delete globalThis.SharedArrayBuffer;
if (scene === 'starved') {
  // A real limit on memory would end the process in the JavaScript heap just as often.
  const { grow } = SharedArrayBuffer.prototype;
  SharedArrayBuffer.prototype.grow = function (bytes) {
    if (bytes > mostBytes) throw new RangeError('Array buffer allocation failed');
    grow.call(this, bytes);
  };
  const addPages = WebAssembly.Memory.prototype.grow;
  WebAssembly.Memory.prototype.grow = function (pages) {
    const bytes = this.buffer.byteLength + pages * 2 ** 16;
    if (pages > 0 && bytes > mostBytes) throw new RangeError('Unable to grow instance memory');
    return addPages.call(this, pages);
  };
}
const { TABLES } = await import('./tables.mjs');
stdout.write(JSON.stringify(Object.fromEntries(TABLES.map((t) => [t.name, scenes[scene](t)]))));
