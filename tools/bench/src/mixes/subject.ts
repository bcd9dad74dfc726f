import type { Program } from '../threads/driver';
import type { Shape, Workload } from './workload';

export type Key = number | string;

/** What the workloads call. A threadhash set is one as it stands. */
export interface Table {
  has(key: Key): boolean;
  tryAdd(key: Key): boolean;
  delete(key: Key): boolean;
  readonly size: number | Promise<number>;
  hasMany?(keys: Int32Array, out: Uint8Array): unknown;
  stats?(): { bytesInUse: number; capacity?: number };
  /** What another thread gives to `attach`. Read once for each thread. */
  readonly handle?: unknown;
  /** Runs the untimed filling, for a table that has a faster way than call by call. */
  batch?(fill: () => void): void;
  close?(): unknown;
}

/** Each suite of workloads takes the subjects of some groups. */
export type Group =
  | 'default' // a package's table with its default options
  | 'variant' // another form that belongs in the main comparison
  | 'fset' // the freezable-set paper's contenders
  | 'dense' // concurrent tables at a set density; they take `maxLoad`
  | 'sequential' // one-thread tables at a set density; they take `maxLoad`
  | 'spine' // the spine report's contenders
  | 'locks' // the lock-based family and its lock-free rival; they take `maxLoad`
  | 'map'
  | 'built-in'
  | 'native'
  | 'npm';

interface Entry {
  name: string;
  groups: Group[];
  supports?(shape: Shape, workload: Workload, threads: number): boolean;
  /** Its adds and deletes cannot tell atomically whether they changed anything. */
  blind?: boolean;
}

export interface ScriptSubject extends Entry {
  create(shape: Shape): Table | Promise<Table>;
  /** Absent where only one thread can use the table. */
  attach?: ((handle: never) => Table | Promise<Table>) | undefined;
  /** Built on the code that all threadhash tables share. */
  ours?: boolean;
  /** Its methods answer with promises, and each thread keeps this many calls in flight. */
  inFlight?: number;
}

export interface NativeSubject extends Entry {
  program: Program;
}

export type Subject = ScriptSubject | NativeSubject;

export const isNative = (subject: Subject): subject is NativeSubject => 'program' in subject;

export function canRun(subject: Subject, shape: Shape, workload: Workload, threads: number) {
  if (threads > 1 && !isNative(subject) && !subject.attach) return false;
  return subject.supports?.(shape, workload, threads) ?? true;
}

export interface TableClass {
  new (options: never): unknown;
  attach?(handle: never, extras?: never): unknown;
}

/** A threadhash set. `own` makes the options that each table needs anew, such as an arena. */
export function set(
  name: string,
  groups: Group[],
  Class: TableClass,
  options: Record<string, unknown> = {},
  own = (): object => ({}),
): ScriptSubject {
  const extras = (options.bucket ? { bucket: options.bucket } : undefined) as never;
  return {
    name,
    groups,
    ours: true,
    create({ key, capacity, maxLoad }) {
      const sizing = { ...(capacity && { capacity }), ...(maxLoad && { maxLoad }) };
      return new Class({ key, ...sizing, ...options, ...own() } as never) as Table;
    },
    attach: Class.attach && ((handle) => Class.attach?.(handle, extras) as Table),
  };
}
