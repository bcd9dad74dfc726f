import { Arena as AnyArena, type ArenaOptions } from '@threadhash/shared-mem';

/** Shared memory for several tables. This one is WebAssembly memory, so any table can live in it. */
export class Arena extends AnyArena {
  constructor(options: ArenaOptions = {}) {
    const isPlain = typeof options === 'object' && options !== null && !Array.isArray(options);
    super(isPlain ? { ...options, backing: options.backing ?? 'wasm' } : options);
  }

  /** `attach` gives an arena of the base class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a user's subclass keeps the usual meaning
    const Class = this === Arena ? AnyArena : this;
    return Function.prototype[Symbol.hasInstance].call(Class, value);
  }
}
