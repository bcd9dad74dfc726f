/** What `console.log` and assertion libraries are shown of a table, or of a class built on tables. */
import { ENTRIES, iterate } from './iteration';
import type { Table } from './table';

export interface Listing {
  readonly isSet: boolean;
  size(): number;
  entries(): Iterable<[unknown, unknown]>;
}

export class TableListing implements Listing {
  constructor(private readonly table: Table) {}

  get isSet(): boolean {
    return this.table.schema.value === undefined;
  }

  size(): number {
    return this.table.size();
  }

  entries(): Iterable<[unknown, unknown]> {
    return iterate(this.table, ENTRIES) as Iterable<[unknown, unknown]>;
  }
}

export function builtInFor(
  { isSet }: Listing,
  entries: Map<unknown, unknown>,
): Set<unknown> | Map<unknown, unknown> {
  return isSet ? new Set(entries.keys()) : entries;
}
