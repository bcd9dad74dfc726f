import { inspect } from 'node:util';
import type { Model, Operation } from './history';
import { type DeadEnd, Search } from './search';

const STEPS_PER_TURN = 10_000;
const CANDIDATES_SHOWN = 8;

/**
 * Returns a short account of why the history is not linearizable, or `undefined` if it is.
 * Linearizability is local (Herlihy and Wing), so each key is checked by itself.
 */
export function findViolation<State, Action>(
  model: Model<State, Action>,
  history: Iterable<Operation<Action>>,
): string | undefined {
  const byKey = new Map<unknown, Operation<Action>[]>();
  for (const operation of history) {
    const operations = byKey.get(operation.key);
    if (operations) operations.push(operation);
    else byKey.set(operation.key, [operation]);
  }
  const open = new Set([...byKey.values()].map((operations) => new Search(model, operations)));
  while (open.size > 0) {
    for (const search of open) {
      const legal = search.advance(STEPS_PER_TURN);
      if (legal) open.delete(search);
      else if (legal === false) return explain(model, search.deadEnd as DeadEnd<State, Action>);
    }
  }
  return undefined;
}

function explain<State, Action>(
  model: Model<State, Action>,
  { before, state, candidates, culprit }: DeadEnd<State, Action>,
): string {
  const line = ({ thread, start, end, action }: Operation<Action>): string =>
    `  thread ${thread} [${start}, ${end === Infinity ? 'pending' : end}] ${model.describe(action)}`;
  const others = candidates.filter((operation) => operation !== culprit);
  const hidden = others.length - CANDIDATES_SHOWN;
  return [
    `Key ${inspect(culprit.key)} is not linearizable. No legal order includes`,
    line(culprit),
    ...(before.length > 0 ? ['The order that gets furthest ends with', ...before.map(line)] : []),
    `The key then holds ${inspect(state)}.`,
    ...(others.length > 0 ? ['Also in flight:'] : []),
    ...others.slice(0, CANDIDATES_SHOWN).map(line),
    ...(hidden > 0 ? [`  and ${hidden} more`] : []),
  ].join('\n');
}
