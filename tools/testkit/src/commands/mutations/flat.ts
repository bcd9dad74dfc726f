import { caughtBy, type Mutation } from './mutation';

const inFlat = caughtBy('flat');

export const IN_FLAT: Mutation[] = [
  inFlat(
    'a page that is copied with no freeze',
    'flat/src/resize/pages.ts',
    'exports.freeze(source);',
    '',
  ),
  inFlat(
    'a freeze that passes over empty slots',
    'flat/kernel/rebuild.ts',
    'setBits(at, u64(FROZEN))',
    'setBits(at, load<u32>(at) ? u64(FROZEN) : 0)',
  ),
  inFlat(
    'a delete that ignores a frozen slot',
    'flat/kernel/change.ts',
    'if (u32(slot) & FROZEN) return REBUILD;\n  return compareAndSwap',
    'return compareAndSwap',
  ),
  inFlat(
    'a write to a slot that has changed since it was read',
    'flat/kernel/change.ts',
    'compareAndSwap(at, slot, slotWith(keyBits',
    'compareAndSwap(at, loadPair(at), slotWith(keyBits',
  ),
  inFlat(
    'a delete that empties its slot',
    'flat/kernel/change.ts',
    'slotWith(u32(slot) & KEY_BITS, 0)',
    '0',
  ),
  inFlat(
    'two inserts that reserve the same record',
    'flat/kernel/change.ts',
    'const taken = fetchAndAdd(counter, ONE_ENTRY + u64(bytes));',
    'const taken = loadPair(counter);\n  fetchAndAdd(counter, ONE_ENTRY + u64(bytes));',
  ),
  inFlat(
    'a late copy that replaces a moved page',
    'flat/src/resize/migration.ts',
    'this.publish(cell, NULL, made[index])',
    'this.publish(cell, this.exports.loadCell(cell), made[index])',
  ),
  inFlat(
    'an increment in a batch that loses its amount in a retry',
    'flat/kernel/apply.ts',
    'value = i32(sum);',
    'value = i32(sum);\n      store<i32>(out, value);',
  ),
];
