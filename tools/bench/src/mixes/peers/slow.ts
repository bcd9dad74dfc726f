import type { Shape, Workload } from '../workload';

/** Filling millions of keys into the slowest peers would take longer than all the other work. */
export const isSmallAndPlain = ({ range }: Shape, { style }: Workload): boolean =>
  range <= 2 ** 16 && style === 'calls';
