/** Lets assertion libraries compare tables by their entries, as they do a Map or Set. */
import { builtInFor, type Listing } from './listing';

const ENTRIES_PROPERTY = '[[Entries]]';

/** Copies the entries only for code that looks inside it, which a spread or JSON does not. */
class Entries {
  declare readonly snapshot: Set<unknown> | Map<unknown, unknown>;
  readonly #listing: Listing;

  static readonly #snapshot: PropertyDescriptor = {
    enumerable: true,
    get(this: Entries) {
      return builtInFor(this.#listing, new Map(this.#listing.entries()));
    },
  };

  constructor(listing: Listing) {
    this.#listing = listing;
    Object.defineProperty(this, 'snapshot', Entries.#snapshot);
  }

  /** JSON passes a property's name, and gets nothing. A test's diff or snapshot passes none. */
  toJSON(property?: string): unknown {
    return property === undefined ? this.snapshot : undefined;
  }
}

/** `node:assert` compares own enumerable properties, and in its loose mode only those with names. */
export function exposeEntries(collection: object, listing: Listing): void {
  (collection as Record<string, unknown>)[ENTRIES_PROPERTY] = new Entries(listing);
}

/** Also knows the tables of another copy of this package. */
export function isSharedCollection(value: object): boolean {
  return Object.hasOwn(value, ENTRIES_PROPERTY);
}

/**
 * Jest and vitest compare an iterable in order, unless it is tagged 'Map' or 'Set' or has one of these
 * marks, which come from Immutable.js. Two tables with the same entries seldom have the same order.
 */
export function markUnordered(prototype: object, shape: 'set' | 'map'): void {
  const mark = shape === 'set' ? '@@__IMMUTABLE_SET__@@' : '@@__IMMUTABLE_KEYED__@@';
  Object.defineProperty(prototype, mark, { value: true });
}
