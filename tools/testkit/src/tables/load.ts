import type { Exported, Options, Subject } from './registration';
import type { Shape } from './shapes';

// biome-ignore lint/suspicious/noExplicitAny: the kit calls tables as untyped JavaScript does, wrongly too
export type Untyped = any;

/** A subject's classes and options, as imported by this thread. */
export interface Loaded {
  exports: Record<string, Untyped>;
  Set: Untyped;
  Map: Untyped;
  options: Options;
  tiny: Options;
  backing?: 'wasm';
}

const isExported = (option: unknown): option is Exported =>
  typeof option === 'object' && option !== null && 'exportedFrom' in option;

async function exportOf(module: string, name: string): Promise<unknown> {
  const value = (await import(module))[name];
  if (value === undefined) throw new Error(`${module} does not export ${name}`);
  return value;
}

async function resolve(options: Options): Promise<Options> {
  const resolved = { ...options };
  for (const [name, option] of Object.entries(options)) {
    if (isExported(option)) resolved[name] = await exportOf(option.exportedFrom, option.name);
  }
  return resolved;
}

export async function load(subject: Subject): Promise<Loaded> {
  const { module, set, map, options, tiny, backing } = subject;
  return {
    backing,
    exports: await import(module),
    Set: await exportOf(module, set),
    Map: await exportOf(module, map),
    options: await resolve(options),
    tiny: await resolve({ ...options, ...tiny }),
  };
}

/** The options that `attach` must be given again. */
export function extrasOf(options: Options): Options {
  return Object.fromEntries(
    Object.entries(options).filter(
      ([, option]) => typeof option === 'object' || typeof option === 'function',
    ),
  );
}

/** Attaches to a tiny table that another thread made. */
export function attach(loaded: Loaded, shape: Shape, handle: unknown): Untyped {
  const extras = extrasOf({ ...loaded.tiny, ...shape.options });
  return loaded[shape.value ? 'Map' : 'Set'].attach(handle, extras);
}

/** The backing that the table or its bucket needs of an arena, if it has such a need. */
export function backingOf({ backing, options }: Loaded): 'wasm' | undefined {
  return backing ?? (options.bucket as { backing?: 'wasm' } | undefined)?.backing;
}
