import { deepStrictEqual, equal, throws } from 'node:assert/strict';
import { range } from '../random';
import { extrasOf } from '../tables/load';
import { type Checks, INT32_MAP } from './context';
import { pointCodec } from './samples';

export const handleChecks: Checks = {
  'a cloned handle names the same table, however often it is attached'(context) {
    const map = context.newMap(INT32_MAP);
    const extras = extrasOf(context.options);
    equal(Object.getPrototypeOf(map.handle), Object.prototype);
    const attach = () => context.Map.attach(structuredClone(map.handle), extras);
    const early = attach();
    for (const n of range(2000)) attach().increment(n % 1000);
    deepStrictEqual([map.size, early.size, early.get(999)], [1000, 1000, 2]);
    throws(() => early.set('a', 1), TypeError);
    const before = map.stats().bytesInUse;
    for (const _ of range(1000)) attach().has(0);
    equal(map.stats().bytesInUse, before);
  },

  'attach needs a hash and codecs again, and says which is missing'(context) {
    const own = { key: pointCodec, value: pointCodec, hash: ({ x }: { x: number }) => x };
    const point = { x: 1, y: 2 };
    const { handle } = context.newMap(own).set(point, point);
    const extras = extrasOf({ ...context.options, ...own });
    deepStrictEqual(context.Map.attach(structuredClone(handle), extras).get(point), point);
    for (const name of Object.keys(own)) {
      throws(() => context.Map.attach(handle, { ...extras, [name]: undefined }), new RegExp(name));
    }
  },

  'a wrong handle is refused with the reason'(context) {
    const { handle } = context.newSet();
    const extras = extrasOf(context.options);
    const refused = (given: unknown, reason: RegExp): void =>
      throws(() => context.Set.attach(given, extras), reason);
    refused({ ...handle, algorithm: 'another' }, /algorithm/);
    refused({ ...handle, layout: handle.layout + 1 }, /layout version/);
    refused({ ...handle, arena: { memory: new ArrayBuffer(1 << 16) } }, /not shared/);
    refused(JSON.parse(JSON.stringify(handle)), /not shared/);
    refused(context.newMap().handle, /map/);
    refused(undefined, /handle/);
  },
};
