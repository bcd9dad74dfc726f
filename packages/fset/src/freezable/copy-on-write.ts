/** Makes a bucket, with all of its concurrency, from the sequential code of a node format. */
import { describe } from '@threadhash/shared-mem';
import { CheckedNodes } from './checked-nodes';
import { DirectFSet } from './direct-fset';
import type { Bucket, BucketContext } from './fset';
import { IndirectFSet } from './indirect-fset';
import type { NodeFormat } from './node-format';

type OpenNodes = (context: BucketContext) => NodeFormat;

/** As `copyOnWriteBucket`, for this package's own formats, which need no checks. */
export function uncheckedBucket(name: string, nodes: OpenNodes, indirect = false): Bucket {
  return {
    name,
    nodes,
    indirect,
    open(context) {
      const direct = new DirectFSet(context.lease, nodes(context));
      return indirect ? new IndirectFSet(context.lease, direct) : direct;
    },
  };
}

/** A bucket, for any table that takes one, from an immutable node format. */
export function copyOnWriteBucket(
  name: string,
  nodes: OpenNodes,
  { indirect = false }: { indirect?: boolean } = {},
): Bucket {
  if (typeof name !== 'string' || typeof nodes !== 'function') {
    throw new TypeError(
      'copyOnWriteBucket takes a name and a function that returns a NodeFormat, ' +
        `but got ${describe(name)} and ${describe(nodes)}.`,
    );
  }
  const checked: OpenNodes = (context) => new CheckedNodes(name, context, nodes(context));
  return uncheckedBucket(name, checked, indirect);
}

/**
 * The node format of a bucket, for a `table` that cannot do without one.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export function nodesOf(bucket: Bucket, table: string): OpenNodes {
  if (typeof bucket.nodes === 'function') return bucket.nodes.bind(bucket);
  throw new TypeError(
    `The bucket '${bucket.name}' has no nodes, which ${table} needs. ` +
      'Make it with copyOnWriteBucket of @threadhash/fset.',
  );
}
