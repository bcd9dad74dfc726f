/** Shows a table in `console.log` as Node shows a Set or Map. */
import { builtInFor, type Listing } from './listing';

export interface InspectOptions {
  maxArrayLength?: number | null;
  depth?: number | null;
}

export type Inspect = (value: unknown, options: InspectOptions) => string;

export function render(
  name: string,
  listing: Listing,
  depth: number | null,
  options: InspectOptions,
  inspect: Inspect,
): string {
  if (depth !== null && depth < 0) return `[${name}]`;
  const shown = options.maxArrayLength ?? Infinity;
  const sample = new Map<unknown, unknown>();
  for (const [key, value] of listing.entries()) {
    // One more than is shown, so that the text has a line that counts the rest.
    if (sample.set(key, value).size > shown) break;
  }
  // The count can be off after a kill, so it is used only for entries that are not shown.
  const size = sample.size > shown ? Math.max(listing.size(), sample.size) : sample.size;
  const rest = size - shown;
  return inspect(builtInFor(listing, sample), { ...options, depth })
    .replace(/^\w+\(\d+\)/, () => `${name}(${size})`)
    .replace(/\.\.\. 1 more item(?=\s*}$)/, `... ${rest} more item${rest === 1 ? '' : 's'}`);
}
