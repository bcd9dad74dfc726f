import { auditAtRest, settings } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import { forEachBacking, report, sized } from './support/cases.mjs';
import { BLOBS, MiB, repeat } from './support/data.mjs';
import { Mix } from './support/mix.mjs';
import { TABLES } from './support/tables.mjs';

const MIXES = sized(1, 12);
const CHURN_BYTES = sized(60 * MiB, 1000 * MiB);
const MOST_OF_FRESH = sized(2.5, 3);
const KIND_BYTES = sized(2 * MiB, 8 * MiB);

forEachBacking((table) => {
  const firstSeed = 1000 * settings.seed + MIXES * TABLES.indexOf(table);
  const seeds = Array.from({ length: MIXES }, (_, n) => firstSeed + n);

  test.each(seeds)('memory levels off under mix %i of sizes and lifetimes', (seed) => {
    const [map, mix] = [table.newMap(BLOBS), new Mix(seed, KIND_BYTES)];
    mix.fill(map);
    const fresh = map.stats().bytesCommitted;
    repeat(4, () => {
      mix.churn(map, CHURN_BYTES / 4);
      expect(map.stats().bytesCommitted).toBeLessThanOrEqual(MOST_OF_FRESH * fresh);
    });
    const ratio = map.stats().bytesCommitted / fresh;
    report(table, `mix ${seed} committed ${ratio.toFixed(2)} of fresh`);
    expect(mix.findWrongKey(map)).toBeUndefined();
    auditAtRest([map]);
  });
});
