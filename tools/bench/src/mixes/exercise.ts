import { keepFirst } from '../threads/garbage';
import { lockFreeMap } from './maps';
import type { ScriptSubject } from './subject';
import { subjects } from './subjects';

const ROUNDS = 1500;
const KEY_MAKERS = {
  string: (n: number) => `key ${n}`,
  number: (n: number) => n + 0.5,
  int32: (n: number) => n,
};

/**
 * Uses several tables and key types, as a real program does. Code that is fast only while its
 * call sites have seen one of each must not look fast here.
 */
export async function exercise(subject: ScriptSubject): Promise<void> {
  const others = subjects.filter((other) => other !== subject && other.groups.includes('default'));
  for (const each of [lockFreeMap, ...(others.slice(0, 2) as ScriptSubject[]), subject]) {
    for (const key of ['string', 'number', 'int32'] as const) {
      // A sequential table shares no code with the others, and need not take every key type.
      if (!each.attach && key !== 'int32') continue;
      const table = await each.create({ key, range: ROUNDS, filled: 0 });
      keepFirst(`${each.name} of ${key}`, table);
      const makeKey = KEY_MAKERS[key];
      for (let n = 0; n < ROUNDS; n++) {
        table.tryAdd(makeKey(n));
        table.has(makeKey(n ^ 1));
        if (n % 2 === 0) table.delete(makeKey(n / 2));
      }
    }
  }
}
