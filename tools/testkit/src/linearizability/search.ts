/**
 * Looks for a legal order of one key's operations: Wing and Gong's backtracking search, with
 * Lowe's memory of the configurations already tried. It can be paused, since the problem is
 * NP-complete and another key may hold a fault that is quick to find.
 */
import { ILLEGAL, type Model, type Operation } from './history';

/** The furthest that any legal order got. */
export interface DeadEnd<State, Action> {
  /** The last few operations of that order. */
  before: Operation<Action>[];
  state: State;
  /** The operations that real time allows next. */
  candidates: Operation<Action>[];
  /** The candidate that ends first, which no legal order includes. */
  culprit: Operation<Action>;
}

interface Frame<State> {
  state: State;
  /** The operation whose placing led here. */
  placed: number;
  candidates: number[];
  /** Two choices for each candidate: it takes effect, or (if optional) it is dropped. */
  choice: number;
}

const CONTEXT_LENGTH = 3;

export class Search<State, Action> {
  deadEnd?: DeadEnd<State, Action>;
  private readonly operations: Operation<Action>[];
  /** A circular list of the operations not yet placed, in order of start. */
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly head: number;
  private readonly stack: Frame<State>[] = [];
  private readonly tried = new Map<string, Set<State>>();
  private found = false;

  constructor(
    private readonly model: Model<State, Action>,
    operations: Operation<Action>[],
  ) {
    this.operations = operations.toSorted((a, b) => a.start - b.start);
    this.head = operations.length;
    const length = this.head + 1;
    this.next = new Int32Array(length).map((_, index) => (index + 1) % length);
    this.previous = new Int32Array(length).map((_, index) => (index + this.head) % length);
    this.enter(model.initial(operations[0].key), this.head);
  }

  /** Whether a legal order exists, or `undefined` if `steps` more steps did not settle it. */
  advance(steps: number): boolean | undefined {
    for (let left = steps; left > 0 && !this.found; left--) {
      const frame = this.stack.at(-1);
      if (!frame) return false;
      if (frame.choice < 2 * frame.candidates.length) this.tryNextChoice(frame);
      else this.backtrack(frame);
    }
    return this.found || undefined;
  }

  private tryNextChoice(frame: Frame<State>): void {
    const index = frame.candidates[frame.choice >> 1];
    const drop = frame.choice++ % 2 === 1;
    const { action, optional } = this.operations[index];
    if (drop && !optional) return;
    const state = drop ? frame.state : this.model.step(frame.state, action);
    if (state === ILLEGAL) return;
    this.next[this.previous[index]] = this.next[index];
    this.previous[this.next[index]] = this.previous[index];
    if (!this.enter(state, index)) this.restore(index);
  }

  private backtrack(frame: Frame<State>): void {
    this.stack.pop();
    if (frame.placed !== this.head) this.restore(frame.placed);
  }

  private restore(index: number): void {
    this.next[this.previous[index]] = index;
    this.previous[this.next[index]] = index;
  }

  /** Moves to a configuration, unless it has been tried. */
  private enter(state: State, placed: number): boolean {
    const { operations, next, head } = this;
    const candidates: number[] = [];
    let culprit: Operation<Action> | undefined;
    let deadline = Infinity;
    for (let at = next[head]; at !== head && operations[at].start <= deadline; at = next[at]) {
      candidates.push(at);
      if (operations[at].end < deadline) {
        culprit = operations[at];
        deadline = culprit.end;
      }
    }
    if (!culprit) {
      this.found = true;
      return true;
    }
    // All that was placed started by the deadline, so the candidates identify what remains.
    const remaining = candidates.join();
    const states = this.tried.get(remaining) ?? new Set();
    if (states.has(state)) return false;
    this.tried.set(remaining, states.add(state));
    // Operations mostly take effect in the order of their ends, so this finds an order sooner.
    candidates.sort((a, b) => operations[a].end - operations[b].end || a - b);
    this.stack.push({ state, placed, candidates, choice: 0 });
    if (!this.deadEnd || deadline > this.deadEnd.culprit.end) {
      const before = this.stack.slice(-CONTEXT_LENGTH).flatMap((f) => operations[f.placed] ?? []);
      this.deadEnd = { before, state, candidates: candidates.map((at) => operations[at]), culprit };
    }
    return true;
  }
}
