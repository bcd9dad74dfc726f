import { total } from './readings';
import type { Census, Shape, Tally, Workload } from './workload';

/** Wide enough for the chance drift of a table of 256 keys. */
const HIT_SHARE_TOLERANCE = 0.25;

/** Holds a table's answers against each other, so that a wrong table cannot post a figure. */
export class Ledger {
  private size: number;

  constructor(
    private readonly shape: Shape,
    private readonly blind = false,
  ) {
    this.size = shape.filled;
  }

  record({ style, operations, skewed }: Workload, tallies: Tally[]): void {
    const added = total(tallies, 'added');
    this.size += added - total(tallies, 'removed');
    if (style === 'latency') expectEqual('new keys', added, operations);
    const lookups = total(tallies, 'lookups');
    if (lookups === 0 || skewed) return;
    const share = total(tallies, 'hits') / lookups;
    const present = this.shape.filled / this.shape.range;
    if (Math.abs(share - present) > HIT_SHARE_TOLERANCE) {
      throw new Error(
        `${share.toFixed(2)} of lookups hit, with ${present.toFixed(2)} of the keys present`,
      );
    }
  }

  settle({ size, found }: Census): void {
    if (!this.blind) expectEqual('size', size, this.size);
    if (found !== undefined) expectEqual('keys found by lookups', found, size);
  }
}

function expectEqual(what: string, actual: number, expected?: number): void {
  if (actual !== expected) throw new Error(`${what}: ${actual}, expected ${expected}`);
}
