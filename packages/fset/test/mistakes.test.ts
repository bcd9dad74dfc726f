/** What an author of an engine or a bucket may leave out gives the right answer, or a clear error. */
import { defineMap, defineSet, INSERT, REMOVE, REPLACE } from '@threadhash/collection';
import { NULL, PAYLOAD } from '@threadhash/shared-mem';
import { expect, test } from 'vitest';
import {
  ArrayNodes,
  arrayBucket,
  BucketEngine,
  composeTables,
  copyOnWriteBucket,
  listBucket,
  packedBucket,
  ROOT_WORDS,
  STALE,
} from '../dist/index.js';

const keys = Array.from({ length: 3000 }, (_, key) => key);

/** Passes no `range`, and never calls `op.capture`. */
class BriefEngine extends BucketEngine {
  find(op) {
    for (; ; this.array.restart()) {
      const bucket = this.array.forLookup(op.hash);
      const entry = bucket === STALE ? STALE : this.fset.hasMember(bucket, op);
      if (entry !== STALE) return entry !== NULL;
    }
  }

  write(op) {
    for (; ; this.array.restart()) {
      const bucket = this.array.forUpdate(op.hash);
      if (this.fset.invoke(this.array.cell, bucket, op)) break;
    }
    this.resizer.afterWrite();
  }
}

const algorithmOf = (Engine, bucket = packedBucket, rootWords = ROOT_WORDS) => ({
  name: 'own',
  layout: 1,
  optionNames: [],
  rootWords,
  configure() {},
  open: (context) => new Engine(context, bucket.open(context)),
});

test.each([packedBucket, arrayBucket, listBucket])(
  'an engine that leaves out all that is optional loses nothing in $name buckets',
  (bucket) => {
    const algorithm = algorithmOf(BriefEngine, bucket);
    const set = new (defineSet('Own', algorithm))(keys, { key: 'int32' });
    expect(keys.filter((key) => set.has(key))).toEqual(keys);
    for (const key of keys.slice(100)) set.delete(key);
    expect(new Set(set)).toEqual(new Set(keys.slice(0, 100)));
    const map = new (defineMap('Own', algorithm))(keys.map((key) => [key, `value ${key}`]));
    expect(keys.filter((key) => map.get(key) !== `value ${key}`)).toEqual([]);
  },
);

test('a bucket that wraps the packed one and passes no range loses nothing', () => {
  const bucket = copyOnWriteBucket('wrapper', (context) => {
    const nodes = packedBucket.nodes(context);
    return {
      find: (node, op) => nodes.find(node, op),
      update: (node, entry, op) => nodes.update(node, entry, op),
      discard: (updated) => nodes.discard(updated),
      retire: (node) => nodes.retire(node),
      select: (first, second, mask, bits) => nodes.select(first, second, mask, bits),
      forEachEntry: (node, visit) => nodes.forEachEntry(node, visit),
      forEachBlock: (node, visit) => nodes.forEachBlock(node, visit),
    };
  });
  const set = new (composeTables({ name: 'Own', bucket }).Set)(keys, { key: 'int32' });
  expect(keys.filter((key) => set.has(key))).toEqual(keys);
  for (const key of keys.slice(100)) set.delete(key);
  expect(new Set(set)).toEqual(new Set(keys.slice(0, 100)));
});

test('too few root words are refused', () => {
  const OwnSet = defineSet('Own', algorithmOf(BriefEngine, packedBucket, 1));
  expect(() => new OwnSet()).toThrow(/at least ROOT_WORDS/);
});

test.each([packedBucket, arrayBucket])('STALE is refused as a $name bucket', (bucket) => {
  class Careless extends BriefEngine {
    find(op) {
      return this.fset.hasMember(STALE, op) !== NULL;
    }
  }
  const set = new (defineSet('Own', algorithmOf(Careless, bucket)))({ key: 'int32' });
  expect(() => set.has(1)).toThrow(/STALE is no bucket/);
});

test('an engine that never restarts gets an error, and does not hang', () => {
  class Careless extends BriefEngine {
    write(op) {
      for (;;) {
        const bucket = this.array.forUpdate(op.hash);
        if (this.fset.invoke(this.array.cell, bucket, op)) return;
      }
    }
  }
  const OwnSet = defineSet('Own', algorithmOf(Careless));
  expect(() => new OwnSet(keys)).toThrow(/array\.restart\(\)/);
});

function tablesOfNodes(Nodes) {
  const bucket = copyOnWriteBucket('faulty', (context) => new Nodes(context));
  return composeTables({ name: 'Own', bucket });
}

const setOfNodes = (Nodes) => new (tablesOfNodes(Nodes).Set)({ key: 'int32', seed: 1 });

const mapOfNodes = (Nodes, options) =>
  new (tablesOfNodes(Nodes).Map)({ key: 'string', value: 'int32', seed: 1, ...options });

test.each([0, 100_000])('a copy that is a word short is refused, at capacity %i', (capacity) => {
  class Nodes extends ArrayNodes {
    update(node, entry, op) {
      if (op.action !== INSERT) return super.update(node, entry, op);
      const length = this.lease.lengthOf(node);
      const updated = this.lease.allocate(length + this.width);
      const { words } = this.lease;
      op.writeEntry(words, updated + PAYLOAD);
      words.copyWithin(updated + PAYLOAD + this.width, node + PAYLOAD, node + length - 1);
      return updated;
    }
  }
  const map = mapOfNodes(Nodes, { capacity });
  expect(() => {
    for (const key of keys) map.set(`${key}`, key + 1);
  }).toThrow(/its update .* wrong value: its words are \[.+\], but should be \[.+\]/);
  expect([...map].filter(([key, value]) => value !== Number(key) + 1)).toEqual([]);
});

test.each([
  ['an insertion', INSERT, (map) => map.set('b', 2), /lacks the entry \[.+, 2\]/],
  ['a replacement', REPLACE, (map) => map.set('a', 2), /wrong value: .+, 1\], but .+, 2\]/],
  ['a removal', REMOVE, (map) => map.delete('a'), /extra entry \[.+, 1\]/],
])('%s that does nothing is refused', (_, action, write, message) => {
  let ignored = -1;
  class Nodes extends ArrayNodes {
    update(node, entry, op) {
      return op.action === ignored ? node : super.update(node, entry, op);
    }
  }
  const map = mapOfNodes(Nodes).set('a', 1);
  ignored = action;
  expect(() => write(map)).toThrow(message);
  expect([...map]).toEqual([['a', 1]]);
});

test.each(['hash', 'key'])('a split that damages a %s is refused', (part) => {
  class Nodes extends ArrayNodes {
    select(...parameters) {
      const node = super.select(...parameters);
      this.forEachEntry(node, (words, entry) => words[entry + Number(part === 'key')]++);
      return node;
    }
  }
  const map = mapOfNodes(Nodes, { key: 'number' });
  expect(() => map.setMany(keys, keys)).toThrow(new RegExp(`its select .* wrong ${part}:`));
});

test.each(['int32', 'string'])('a sound format passes, with %s keys that collide', (key) => {
  const map = mapOfNodes(ArrayNodes, { key, value: 'string', hash: (each) => each >> 2 });
  const own = key === 'string' ? keys.map(String) : keys;
  for (const each of own) map.set(each, 'first').set(each, `the second value of ${each}`);
  map.deleteMany(own.slice(10));
  const left = own.slice(0, 10).map((each) => [each, `the second value of ${each}`]);
  expect(new Map(map)).toEqual(new Map(left));
});

test('a split that ignores its mask is refused', () => {
  class Nodes extends ArrayNodes {
    select(first, second) {
      return super.select(first, second, 0, 0);
    }
  }
  expect(() => setOfNodes(Nodes).addMany(keys)).toThrow(/'faulty' is faulty: its select/);
});

test('a write through the view from before the arena grew is refused', () => {
  class Nodes extends ArrayNodes {
    update(node, entry, op) {
      if (op.action !== INSERT) return super.update(node, entry, op);
      const { words } = this.lease;
      const length = this.lease.lengthOf(node);
      const updated = this.lease.allocate(length + this.width);
      for (let at = PAYLOAD; at < length; at++) words[updated + at] = words[node + at];
      op.writeEntry(words, updated + length);
      return updated;
    }
  }
  const set = setOfNodes(Nodes);
  set.reserve(100_000);
  let added = 0;
  expect(() => {
    for (; added < 100_000; added++) set.add(added);
  }).toThrow(/read lease\.words again/);
  expect([...set].length).toBe(added);
});
