import type { Scenario } from './scenario';
import { SHAPE_NAMES, type ShapeName } from './shapes';

export type Options = Record<string, unknown>;

export interface Variant {
  /** Selects the variant. Wrap what cannot be cloned in `exported`. */
  options?: Options;
  /** Added in the concurrent tests, to make the table resize within a few operations. */
  tiny?: Options;
  /** Whether `stats().capacity` rises as keys are added. Default true. */
  grows?: boolean;
  /** Whether it falls again as they are deleted. Default false. */
  shrinks?: boolean;
  /** Whether the table has locks; `'writes'` if `has` and `get` never wait. Default false. */
  blocks?: boolean | 'writes';
  /** The most that a killed thread's one operation may leak from a tiny table. Default 4096. */
  strandedBytes?: number;
  /** The shapes of the concurrent tests, for a variant that differs only in some. Default: all. */
  shapes?: ShapeName[];
}

/** A table package. What it says of `Variant` holds for each variant that does not say otherwise. */
export interface Registration extends Variant {
  /** The built package. */
  module: URL | string;
  /** A build of it for the scheduled tests, if the scheduler cannot see the atomics of `module`. */
  scheduledModule?: URL | string;
  /** The backing that the table needs of an arena, if it has such a need. */
  backing?: 'wasm';
  set: string;
  map: string;
  variants?: Record<string, Variant>;
  /** Explored, and stalled and killed, beside the standard ones. */
  scenarios?: Scenario[];
  /** Scales the effort of the scheduled tests. Default 1. */
  effort?: number;
  /** False leaves out the tests under the scheduler, for atomics that it cannot see. */
  scheduled?: boolean;
}

/** One variant of one table, in a form that can be sent to a worker. */
export interface Subject extends Required<Variant> {
  name: string;
  module: string;
  scheduledModule?: string;
  backing?: 'wasm';
  set: string;
  map: string;
}

export interface Exported {
  exportedFrom: string;
  name: string;
}

/** Stands for a module's export among the options, so that each worker can import its own. */
export function exported(module: URL | string, name: string): Exported {
  return { exportedFrom: String(module), name };
}

/** The subject as the scheduler runs it. */
export function scheduled(subject: Subject): Subject {
  return { ...subject, module: subject.scheduledModule ?? subject.module };
}

export function subjectsOf(table: Registration): Subject[] {
  return Object.entries(table.variants ?? { default: {} }).map(([name, variant]) => ({
    name,
    module: String(table.module),
    scheduledModule: table.scheduledModule?.toString(),
    backing: table.backing,
    set: table.set,
    map: table.map,
    options: { ...table.options, ...variant.options },
    tiny: { ...table.tiny, ...variant.tiny },
    grows: variant.grows ?? table.grows ?? true,
    shrinks: variant.shrinks ?? table.shrinks ?? false,
    blocks: variant.blocks ?? table.blocks ?? false,
    strandedBytes: variant.strandedBytes ?? table.strandedBytes ?? 4096,
    shapes: variant.shapes ?? table.shapes ?? SHAPE_NAMES,
  }));
}
