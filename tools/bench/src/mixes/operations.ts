import { GOLDEN, nextRandom } from '../random';
import type { Key, Table } from './subject';
import type { Tally, Workload } from './workload';

/** Operations between looks at the clock, and keys in one `hasMany`. */
export const BATCH = 512;
/** An operation is chosen by a number of this many bits. */
const CHOICE_BITS = 16;

const choose = (random: number): number => Math.imul(random, GOLDEN) >>> (32 - CHOICE_BITS);
const threshold = (percent: number): number => Math.round((percent / 100) * 2 ** CHOICE_BITS);

/** One thread's random operations. Each method does a batch on a table and tallies it. */
export class Operations {
  private readonly scale: number;
  private readonly lookupsBelow: number;
  private readonly addsBelow: number;
  private readonly think: number;
  private readonly batchKeys = new Int32Array(BATCH);
  private readonly answers = new Uint8Array(BATCH);

  constructor(
    workload: Workload,
    private readonly keys: Key[] | undefined,
    range: number,
    private random: number,
    private readonly tally: Tally,
  ) {
    this.scale = (keys?.length ?? range) / 2 ** 31;
    this.lookupsBelow = threshold(workload.lookups);
    this.addsBelow = threshold(workload.lookups + workload.adds);
    this.think = workload.think ?? 0;
  }

  calls(table: Table): void {
    const { keys, scale, lookupsBelow, addsBelow, think, tally } = this;
    let { random } = this;
    let { lookups, hits, added, removed } = tally;
    for (let i = 0; i < BATCH; i++) {
      // Thinking advances the generator, so that the compiler cannot drop it.
      for (let step = 0; step < think; step++) random = nextRandom(random);
      random = nextRandom(random);
      const index = ((random >>> 1) * scale) | 0;
      const key = keys === undefined ? index : keys[index];
      const choice = choose(random);
      // Each `=== true` spares a call to convert the answer, and takes no branch.
      if (choice < lookupsBelow) {
        lookups++;
        hits += +(table.has(key) === true);
      } else if (choice < addsBelow) added += +(table.tryAdd(key) === true);
      else removed += +(table.delete(key) === true);
    }
    this.random = random;
    tally.lookups = lookups;
    tally.hits = hits;
    tally.added = added;
    tally.removed = removed;
    tally.operations += BATCH;
  }

  /** Several of these may be under way at once. */
  async awaitedCalls(table: Table, count: number): Promise<void> {
    const { keys, tally } = this;
    for (let i = 0; i < count; i++) {
      const index = this.nextIndex();
      const key = keys === undefined ? index : keys[index];
      const choice = choose(this.random);
      if (choice < this.lookupsBelow) {
        tally.lookups++;
        if (await table.has(key)) tally.hits++;
      } else if (choice < this.addsBelow) {
        if (await table.tryAdd(key)) tally.added++;
      } else if (await table.delete(key)) tally.removed++;
    }
    tally.operations += count;
  }

  bulk(table: Table): void {
    const { batchKeys, answers, tally } = this;
    for (let i = 0; i < BATCH; i++) batchKeys[i] = this.nextIndex();
    table.hasMany?.(batchKeys, answers);
    let hits = 0;
    for (let i = 0; i < BATCH; i++) hits += answers[i];
    tally.hits += hits;
    tally.lookups += BATCH;
    tally.operations += BATCH;
  }

  private nextIndex(): number {
    this.random = nextRandom(this.random);
    return ((this.random >>> 1) * this.scale) | 0;
  }
}
