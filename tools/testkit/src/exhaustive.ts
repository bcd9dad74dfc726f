import { ok } from 'node:assert/strict';
import { afterAll, test } from 'vitest';
import { Budget } from './scheduler/budget';
import { explorePreemptions } from './scheduler/explore';
import { Scheduler } from './scheduler/scheduler';
import { settings } from './settings';
import { Case } from './tables/case';
import { load } from './tables/load';
import { type Registration, scheduled, subjectsOf } from './tables/registration';
import type { Scenario } from './tables/scenario';

/**
 * For a soak file: runs every schedule with up to two preemptions of each race, in the table's first
 * variant. The seed picks each race's shape. Races that the soak has no time left for are skipped.
 */
export function registerExhaustive(table: Registration, races: Scenario[]): void {
  const scheduler = new Scheduler();
  const subject = scheduled(subjectsOf(table)[0]);
  afterAll(() => scheduler.close());
  races.forEach((race, index) => {
    const { name, shapes = subject.shapes } = race;
    const seed = settings.seed + index;
    const shape = shapes[seed % shapes.length];
    test(`${name}, on a ${shape}`, { timeout: 0 }, async ({ skip }) => {
      skip(process.uptime() > (settings.seconds ?? Infinity), 'the soak has no time left for it');
      const setting = { subject, loaded: await load(subject), shape, seed };
      const fitted = await Case.fit(scheduler, setting, race);
      const effort = { seed, budget: new Budget(Infinity) };
      const { schedules, complete } = await explorePreemptions((plan) => fitted.run(plan), effort);
      ok(complete && schedules > 1, 'The threads never met');
      process.stdout.write(`${name}, on a ${shape}: all ${schedules} schedules pass\n`);
    });
  });
}
