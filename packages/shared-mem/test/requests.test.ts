import { describe, expect, test } from 'vitest';
import { Arena, auditHeap, KERNEL_LAYOUT, NULL } from '../dist/index.js';

const MAX_WORDS = 2 ** 18;

/** All that a WebAssembly kernel does for a lookup. */
function read(lease) {
  lease.enter();
  if (lease.words[KERNEL_LAYOUT.eraAddress] !== lease.eraLow) lease.refresh();
}

describe.each(['buffer', 'wasm'])('in an arena backed by %s, a reader gives back', (backing) => {
  function twoThreads() {
    const arena = new Arena({ backing, maxBytes: 4 * MAX_WORDS });
    const [writer, reader] = [arena.lease, new Arena(undefined, arena.handle.memory).lease];
    writer.enter();
    reader.enter();
    const allocate = (count, length) =>
      Array.from({ length: count }, () => writer.allocate(length));
    const retire = (blocks) => {
      read(reader);
      for (const block of blocks) reader.retire(block);
    };
    return { writer, reader, allocate, retire, audit: () => auditHeap(arena, () => {}) };
  }

  test('its retired and pooled blocks, when another thread reclaims', () => {
    const { writer, reader, allocate, retire, audit } = twoThreads();
    const blocks = allocate(300, 20);
    writer.release();
    retire(blocks);
    read(reader);
    expect(audit().retiredBytes).toBeGreaterThan(0);
    writer.reclaim();
    writer.release();
    read(reader);
    expect(audit()).toMatchObject({ retiredBytes: 0, pooledBytes: 0, leakedBytes: 0, faults: [] });
  });

  test('a large block unasked, so that the next large write succeeds at once', () => {
    const { writer, reader, allocate, retire } = twoThreads();
    const blocks = allocate(1, 0.625 * MAX_WORDS);
    writer.release();
    retire(blocks);
    read(reader);
    writer.enter();
    expect(writer.tryAllocate(0.625 * MAX_WORDS)).not.toBe(NULL);
  });

  test('what another thread pinned, once that thread has left, and not before', () => {
    const { writer, reader, allocate, retire, audit } = twoThreads();
    const blocks = allocate(10, MAX_WORDS / 16);
    read(writer);
    retire(blocks);
    read(reader);
    expect(audit().retiredBytes).toBeGreaterThan(10 * (MAX_WORDS / 4));
    writer.release();
    read(reader);
    expect(audit()).toMatchObject({ retiredBytes: 0, leakedBytes: 0, faults: [] });
  });
});
