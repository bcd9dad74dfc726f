/** One call on one key, with the times at which it began and ended. */
export interface Operation<Action> {
  thread: number;
  key: unknown;
  /** What was asked and, unless the operation is pending, what was answered. */
  action: Action;
  start: number;
  /** `Infinity` for a pending operation: it takes effect at any later time, or never. */
  end: number;
  /** Takes effect between `start` and `end`, or never. */
  optional?: boolean;
}

/** What a model answers when an action cannot have happened in a state. */
export const ILLEGAL = Symbol('illegal');

/** The sequential specification of one key. States are compared with `===`. */
export interface Model<State, Action> {
  initial(key: unknown): State;
  step(state: State, action: Action): State | typeof ILLEGAL;
  describe(action: Action): string;
}
