import { ok } from 'node:assert/strict';
import { afterAll, describe, test } from 'vitest';
import { contextOf } from './conformance/context';
import { CONFORMANCE, ONCE_FOR_A_TABLE } from './conformance/suite';
import { Budget, Deadline } from './scheduler/budget';
import { Scheduler } from './scheduler/scheduler';
import { settings } from './settings';
import { Campaign } from './tables/campaign';
import type { Replay } from './tables/case';
import { load } from './tables/load';
import { type Registration, type Subject, scheduled, subjectsOf } from './tables/registration';
import type { Scenario } from './tables/scenario';
import { RACES, randomScenario, VICTIMS } from './tables/scenarios';
import { Stress } from './tables/stress';
import { Tally } from './tables/tally';

/** The budget of one table in `npm test`, all its variants together. */
const SLICE_SECONDS = settings.full ? 21 : 4;
const SHARES = { races: 0.4, random: 0.15, stall: 0.15, kill: 0.2, stress: 0.1 };
const STRESS_ROUND_COST = 400_000;
/** On a busy machine the workers of a round may happen to run one after another. */
const MOST_ROUNDS_WITHOUT_OVERLAP = 20;

interface Kit {
  table: Registration;
  scheduler: Scheduler;
  tally: Tally;
  budget(part: keyof typeof SHARES): Budget;
}

/** In a soak, each part takes its share of the time that the parts before it have left. */
function budgetsFor(variants: number, effort = 1): Kit['budget'] {
  if (settings.seconds === undefined) {
    return (part) => new Budget((1e6 * SLICE_SECONDS * effort * SHARES[part]) / variants);
  }
  const whole = new Deadline(1e6 * settings.seconds);
  let sharesLeft = variants;
  return (part) => {
    const budget = whole.share(sharesLeft / SHARES[part]);
    sharesLeft -= SHARES[part];
    return budget;
  };
}

async function campaignOf(
  { scheduler, tally }: Kit,
  subject: Subject,
  seed: number,
): Promise<Campaign> {
  const visible = scheduled(subject);
  return new Campaign(scheduler, visible, await load(visible), seed, settings.deep, tally);
}

async function stress({ tally, budget }: Kit, subject: Subject, seed: number): Promise<void> {
  const workers = new Stress();
  const loaded = await load(subject);
  const allowance = budget('stress');
  let overlapped = 0;
  try {
    for (let round = 0; round < 2 || allowance.left > 0 || overlapped === 0; round++) {
      ok(overlapped > 0 || round < MOST_ROUNDS_WITHOUT_OVERLAP, 'The workers never overlapped');
      const shape = subject.shapes[(seed + round) % subject.shapes.length];
      const setting = { subject, loaded, shape, seed: seed + round };
      // Five and the number of shapes have no common factor, so each shape meets a kill.
      const report = await workers.round(setting, round % 5 === 1);
      allowance.pay(STRESS_ROUND_COST);
      overlapped += report.overlapped;
      tally.add('calls by free-running workers', report.calls);
      tally.add('of them overlapping another', report.overlapped);
      tally.add('workers terminated inside a call', Number(report.interrupted));
    }
  } finally {
    await workers.close();
  }
}

function registerVariant(kit: Kit, subject: Subject, seed: number): void {
  const { table, tally } = kit;
  const { scenarios = [] } = table;
  const campaign = (): Promise<Campaign> => campaignOf(kit, subject, seed);
  const { exhaust } = settings;
  const chosen = (standard: Scenario[]): Scenario[] =>
    [...standard, ...scenarios].filter(({ name }) => exhaust?.test(name) ?? true);
  const budget: Kit['budget'] = (part) => (exhaust ? new Budget(Infinity) : kit.budget(part));

  describe('conformance', () => {
    const isFirst = subject.name === subjectsOf(table)[0].name;
    const checks = { ...CONFORMANCE, ...(isFirst ? ONCE_FOR_A_TABLE : {}) };
    for (const [promise, check] of Object.entries(checks)) {
      test(promise, async () => {
        await check(contextOf(subject, await load(subject), seed));
        tally.add('conformance tests');
      });
    }
  });
  test('histories of free-running workers are linearizable', () => stress(kit, subject, seed));
  if (table.scheduled === false) return;
  describe('scheduled', () => {
    test('a thread stalled at any step resumes with a right answer', async () =>
      (await campaign()).stops(chosen(VICTIMS), 'stall', budget('stall')));
    test('a thread killed at any step leaves its write whole or absent', async () =>
      (await campaign()).stops(chosen(VICTIMS), 'kill', budget('kill')));
    test('races are linearizable with up to two preemptions', async () =>
      (await campaign()).races(chosen(RACES), budget('races')));
    test('random schedules are linearizable', async () =>
      (await campaign()).random(kit.budget('random')));
  });
}

function registerReplay(kit: Kit, subject: Subject, replay: Replay): void {
  const { scenario: name, shape, seed, plan } = replay;
  test(`replay of "${name}"`, async () => {
    const known = [...RACES, ...VICTIMS, ...(kit.table.scenarios ?? []), randomScenario(seed)];
    const scenario = known.find((candidate) => candidate.name === name);
    ok(scenario, `No scenario is called "${name}"`);
    const campaign = await campaignOf(kit, subject, seed);
    await (await campaign.fit(scenario, shape, seed)).replay(plan);
  });
}

/** Declares, as vitest tests, all that the kit checks of a table. */
export function registerTable(table: Registration): void {
  const { deep, exhaust, full, seed, replay, showCounts } = settings;
  const subjects = subjectsOf(table);
  const kit: Kit = {
    table,
    scheduler: new Scheduler(),
    tally: new Tally(),
    budget: budgetsFor(subjects.length, table.effort),
  };
  afterAll(async () => {
    await kit.scheduler.close();
    if (showCounts)
      process.stdout.write(`\n${table.set} and ${table.map}, seed ${seed}\n${kit.tally}\n`);
  });
  subjects.forEach((subject, index) => {
    if (replay && replay.variant !== subject.name) return;
    // The quick form of the tests has time for a table's first variant alone.
    const skip = index > 0 && !(full || deep || exhaust || replay);
    // The soak command has a time limit of its own, and an exhaustive run has none.
    describe(`${subject.name} (seed ${seed})`, deep || exhaust ? { timeout: 0 } : { skip }, () => {
      if (replay) registerReplay(kit, subject, replay);
      else registerVariant(kit, subject, seed + index);
    });
  });
}
