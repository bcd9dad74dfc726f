// Threads replace and read one block through a root, following the protocol of a lease.
import { Arena, NULL, PAYLOAD } from '@threadhash/shared-mem';

/** Publishes a block whose every word is its length. */
export function replace(lease, root, length) {
  lease.enter();
  const block = lease.allocate(length);
  lease.words.fill(length, block + PAYLOAD, block + length);
  const old = Atomics.exchange(lease.words, root, block);
  lease.cover();
  if (old !== NULL) lease.retire(old);
}

export function read(lease, root) {
  lease.enter();
  let block = Atomics.load(lease.words, root);
  for (; !lease.isCurrent(); block = Atomics.load(lease.words, root)) lease.refresh();
  // A scheduling point after the era check, which a table's plain reads do not have.
  Atomics.load(lease.words, root);
  const length = lease.lengthOf(block);
  const payload = lease.words.subarray(block + PAYLOAD, block + length);
  if (!(payload.length === length - PAYLOAD && payload.every((word) => word === length))) {
    throw new Error(`The protected block at ${block} was freed, or lies outside the view`);
  }
}

export function play({ handle, root, steps }) {
  const { lease } = Arena.attach(handle);
  for (const step of steps) {
    if (step === 'read') read(lease, root);
    else if (step === 'reclaim') lease.reclaim();
    else replace(lease, root, step);
  }
  lease.release();
}
