/** Runs in a process of its own, makes and drops arenas, and prints how many were mapped at once. */
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  isMainThread,
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  workerData,
} from 'node:worker_threads';
import { Arena } from '@threadhash/shared-mem';
import { GiB, MiB, repeat } from './data.mjs';

const [scene, backing, pace, amount] = process.argv.slice(2);
const count = Number(amount);
const ARENA_WORDS = (10 * MiB) / 4;
/** How a thread gets from one job to the next. Only a timer lets its event loop turn. */
const pause = { never: undefined, microtask: () => null, timer: () => sleep(0) }[pace];

function mappedBytes() {
  return 1024 * Number(/^VmSize:\s+(\d+)/m.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1]);
}

/** Counts arenas by their address space, since their memory is never touched. */
function startCounting() {
  const before = mappedBytes();
  const first = new Arena({ backing });
  const each = Math.max(mappedBytes() - before, 4 * GiB);
  return () => first && Math.round((mappedBytes() - before) / each) - 1;
}

function fill({ lease }) {
  lease.enter();
  lease.allocate(ARENA_WORDS);
}

/** Waits for tasks as a Piscina worker does, without a turn of its event loop. */
async function serve({ port, signal }) {
  const runTask = () => {
    const { handle, collects } = receiveMessageOnPort(port).message;
    if (handle) Arena.attach(handle).lease.enter();
    if (collects) globalThis.gc();
  };
  for (;;) {
    Atomics.store(signal, 0, 0);
    Atomics.notify(signal, 0);
    while (Atomics.load(signal, 0) === 0) Atomics.wait(signal, 0, 0);
    runTask();
    if (pause) await pause();
  }
}

function startServer() {
  const { port1, port2: port } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4)).fill(1);
  const options = {
    argv: process.argv.slice(2),
    workerData: { port, signal },
    transferList: [port],
  };
  const worker = new Worker(new URL(import.meta.url), options);
  const untilIdle = () => {
    while (Atomics.load(signal, 0) === 1) Atomics.wait(signal, 0, 1);
  };
  untilIdle();
  function run(task) {
    port1.postMessage(task);
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
    untilIdle();
  }
  return { worker, run };
}

/** The worker sees each arena only while it is empty. */
function runJob({ worker, run }) {
  const arena = new Arena({ backing });
  arena.watch(worker);
  run({ handle: arena.handle });
  fill(arena);
}

const scenes = {
  async jobs() {
    const server = startServer();
    const mapped = startCounting();
    let most = 0;
    for (let job = 0; job < count; job++) {
      runJob(server);
      most = Math.max(most, mapped());
      if (pause) await pause();
    }
    return most;
  },

  async collected() {
    const server = startServer();
    const mapped = startCounting();
    repeat(count, () => runJob(server));
    const before = mapped();
    // A buffer is unmapped in the background, at the latest by the next collection.
    for (let round = 0; round < 3; round++) {
      await pause();
      server.run({ collects: true });
      globalThis.gc();
    }
    return [before, mapped()];
  },

  /** With `pace` as the system's limit on mappings, if it is a number. */
  crowd() {
    const { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) =>
      path.endsWith('max_map_count') && Number(pace) ? pace : readFileSync(path, ...rest);
    const make = () => {
      const arena = new Arena({ backing });
      arena.lease.enter();
      return arena.handle;
    };
    repeat(count, make);
    const kept = [];
    try {
      repeat(count, () => kept.push(make()));
    } catch (error) {
      const made = kept.splice(0).length;
      return { made, error: String(error), recovers: make() !== undefined };
    }
  },
};

if (isMainThread) {
  fs.writeSync(1, JSON.stringify(await scenes[scene]()));
  process.exit();
} else {
  await serve(workerData);
}
