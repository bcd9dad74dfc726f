/** Shows a table in `console.log` as Node shows a Set or Map. */
import { ENTRIES, iterate } from './iteration';
import type { Table } from './table';

export interface InspectOptions {
  maxArrayLength?: number | null;
  depth?: number | null;
}

export type Inspect = (value: unknown, options: InspectOptions) => string;

export function render(
  name: string,
  table: Table,
  depth: number | null,
  options: InspectOptions,
  inspect: Inspect,
): string {
  if (depth !== null && depth < 0) return `[${name}]`;
  const shown = options.maxArrayLength ?? Infinity;
  const sample = new Map<unknown, unknown>();
  for (const [key, value] of iterate(table, ENTRIES) as Iterable<[unknown, unknown]>) {
    // One more than is shown, so that the text has a line that counts the rest.
    if (sample.set(key, value).size > shown) break;
  }
  // The count can be off after a kill, so it is used only for entries that are not shown.
  const size = sample.size > shown ? Math.max(table.size(), sample.size) : sample.size;
  const rest = size - shown;
  const builtIn = table.schema.value === undefined ? new Set(sample.keys()) : sample;
  return inspect(builtIn, { ...options, depth })
    .replace(/^\w+\(\d+\)/, () => `${name}(${size})`)
    .replace(/\.\.\. 1 more item(?=\s*}$)/, `... ${rest} more item${rest === 1 ? '' : 's'}`);
}
