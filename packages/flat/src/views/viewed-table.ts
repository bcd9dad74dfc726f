import { coreOf, type TableCore } from '@threadhash/collection';
import { describe } from '@threadhash/shared-mem';
import { FlatMap } from '../set-and-map';

/** Every value of these types is a blob that holds just what the user gave. */
const VALUE_TYPES = ['string', 'bytes'];

/** The table behind a map that a view can work on. */
export function viewedTable(view: string, map: unknown): TableCore {
  if (!(map instanceof FlatMap)) {
    throw new TypeError(`${view} takes a FlatMap, but got ${describe(map)}.`);
  }
  const table = coreOf(map);
  const { name } = table.op.value.type;
  if (!VALUE_TYPES.includes(name)) {
    throw new TypeError(
      `${view} needs values of type 'string' or 'bytes', but this map's are of type '${name}'.`,
    );
  }
  return table;
}
