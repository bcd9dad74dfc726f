import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { claims, judge, pointsOf, samePoint, targets } from '../src/goals';
import { jobSections } from '../src/jobs/sections';
import { Ledger } from '../src/mixes/checks';
import { heatsOf, pointOf } from '../src/mixes/plan';
import { readingsOf } from '../src/mixes/readings';
import { fillRegions, PAGE_FILES, regionsOf } from '../src/report/docs';
import { describeMachine, THROUGHPUT } from '../src/results';
import { selectPlan } from '../src/select';

const main = fileURLToPath(new URL('../dist/main.js', import.meta.url));
const out = mkdtempSync(join(tmpdir(), 'bench-'));
afterAll(() => rmSync(out, { recursive: true }));

const bench = (...args) => spawnSync(process.execPath, [main, ...args], { encoding: 'utf8' });

function resultsOf(...points) {
  const figures = points.map(([workload, subject, threads, median, statistic]) => {
    const labels = { suite: 'int32', title: workload, unit: THROUGHPUT, statistic };
    return { ...labels, workload, subject, threads, median, samples: [median] };
  });
  const suites = [{ id: 'int32', title: 'Integers' }];
  return {
    machine: { ...describeMachine(), cores: 2 },
    suites,
    figures,
    skipped: [],
    failures: [],
  };
}

const verdict = (name, results) =>
  judge([...targets, ...claims], results).find((each) => each.name === name);

describe('the command', () => {
  function smoke(...args) {
    const { status, stdout } = bench('--smoke', '--pristine', '--json', ...args);
    const results = JSON.parse(stdout);
    expect({ status, failures: results.failures }).toEqual({ status: 0, failures: [] });
    expect(results.figures.filter(({ median }) => !Number.isFinite(median))).toEqual([]);
    return results;
  }

  test('every subject that can be built here passes the checks', () => {
    // The empty string is a part of every name.
    const { figures } = smoke('--quick', '--subject', '', '--workload', 'int32/64k/80');
    expect(figures.map(({ subject }) => subject)).toEqual(
      expect.arrayContaining(['LockFreeSet', 'LFList', 'Set', 'Map by messages', 'lmdb']),
    );
  });

  test('each style of workload gives figures and a plot', () => {
    const some = 'LockFreeSet,LockFreeMap,sharedmap,probing,chaining,hashing';
    const { suites } = smoke('--subject', some, '--out', out);
    expect(suites.map(({ id }) => id).join(' ')).toBe(
      'tables int32 strings patterns fset sequential spine pauses latency memory',
    );
    for (const { id, title } of suites) {
      expect(readFileSync(join(out, `${id}.svg`), 'utf8')).toContain(`<title>${title}</title>`);
    }
  });

  test('the ways of doing the jobs for two threads reach the same answers', () => {
    const { figures } = smoke('--workload', 'words,uuids,dedupe');
    const scripts = figures.filter(({ origin }) => origin !== 'C++');
    expect(scripts.map(({ workload }) => workload[0]).join('')).toBe('wwwuuuudddd');
  });

  test('a baseline’s own table is measured, and gets no figure if it loses keys', () => {
    const dist = join(out, 'packages/lf-hashset/dist');
    mkdirSync(dist, { recursive: true });
    const lossy = 'class extends Map { constructor() { super() } set() {} }';
    writeFileSync(join(dist, 'index.js'), `exports.LockFreeMap = ${lossy}`);
    const args = ['--target', 'tables-fill-text-lf-hashset', '--baseline', out];
    const { status, stdout } = bench('--smoke', '--pristine', '--json', ...args);
    const { figures, failures } = JSON.parse(stdout);
    expect({ status, failures, measured: figures.map(({ subject }) => subject) }).toEqual({
      status: 1,
      failures: ['LockFreeMap at the baseline in tables/fill-text: answered 0, expected 1563'],
      measured: ['LockFreeMap'],
    });
  });

  test('a C++ peer that cannot be built is skipped with a message', () => {
    const args = [main, '--smoke', '--workload', 'dedupe', '--subject', 'Set,Boost'];
    const env = { ...process.env, CXX: join(out, 'no-compiler') };
    const { status, stdout } = spawnSync(process.execPath, args, { env, encoding: 'utf8' });
    expect(stdout).toMatch(/\| Set \(1 thread\).*Skipped Boost: needs .*libboost-headers/s);
    expect(status).toBe(0);
  });

  test('a target measures only the two sides of its ratio', () => {
    const { figures, targets } = JSON.parse(
      bench('--target', 'int32', '--ms', '1', '--json').stdout,
    );
    expect(figures.map(({ subject }) => subject)).toEqual(['LockFreeSet', 'Set']);
    const { ratio } = targets.find(({ name }) => name === 'int32');
    const rounds = figures[0].samples.map((sample, i) => sample / figures[1].samples[i]);
    expect(ratio).toBe(rounds.sort((a, b) => a - b)[2]);
  });

  test.each([
    [['--subject', 'nothing'], "no subject matches 'nothing'"],
    [['--threads', '1,0'], "--threads takes whole numbers from 1 up, not '0'"],
    [['--quick', '--docs'], '--docs takes a whole run'],
    [['--baseline', 'nowhere'], '--baseline takes a built checkout'],
  ])('%j is refused', (args, message) => {
    expect(bench(...args)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  });
});

describe('the checks', () => {
  const tally = { start: 0, end: 1, operations: 20, lookups: 10, hits: 5, added: 3, removed: 1 };
  const check = (counts, census) => () => {
    const ledger = new Ledger({ range: 100, filled: 50 });
    ledger.record({ style: 'calls' }, [tally, { ...tally, ...counts }]);
    ledger.settle(census);
  };

  test('a table passes only if its size, lookups and answers agree', () => {
    expect(check({}, { size: 54, found: 54 })).not.toThrow();
    expect(check({ added: 4 }, { size: 54, found: 54 })).toThrow('size: 54, expected 55');
    expect(check({}, { size: 54, found: 53 })).toThrow('keys found by lookups');
    expect(check({ lookups: 90, hits: 0 }, { size: 54 })).toThrow('of lookups hit');
  });

  test('throughput runs from the barrier to the last thread’s end', () => {
    const tallies = [
      { start: 10, end: 11, operations: 1000 },
      { start: 10, end: 12, operations: 3000 },
    ];
    expect(readingsOf({ style: 'calls' }, tallies)[0].value).toBe(2);
  });
});

describe('the verdicts', () => {
  test.each([
    ['jobs', targets, PAGE_FILES[0], ['run', ...jobSections.map(({ id }) => id)]],
    ['papers', claims, PAGE_FILES[1], ['run', 'claims']],
  ])('--%s measures all that its goals and its page need', (page, goals, file, others) => {
    const { jobs, suites } = selectPlan({ pages: [page] }, 2);
    const planned = [
      ...jobs.flatMap(({ id, ways }) =>
        ways.map(({ name, threads }) => ({ workload: id, subject: name, threads })),
      ),
      ...heatsOf(suites).map(pointOf),
    ];
    const needed = goals.flatMap((goal) => pointsOf(goal, 2));
    expect(needed.filter((point) => !planned.some((it) => samePoint(it, point)))).toEqual([]);

    const text = readFileSync(new URL(`../../../docs/${file}`, import.meta.url), 'utf8');
    const sections = suites.map(({ id }) => id);
    expect(new Set(regionsOf(text))).toEqual(new Set([...sections, ...others]));
  });

  test('the faster peer counts, and a missing one leaves the target unjudged', () => {
    const points = Object.entries({ LockFreeSet: 30, TBB: 20, libcuckoo: 40 }).map(
      ([subject, median]) => ['int32/64k/80', subject, 2, median],
    );
    expect(verdict('native', resultsOf(...points))).toMatchObject({ ratio: 0.75, holds: false });
    expect(verdict('native', resultsOf(...points.slice(0, 2))).holds).toBeNull();
  });

  test('the pause target goes by the longest insert, where less is better', () => {
    const results = resultsOf(
      ['pauses/4m', 'LockFreeMap', 1, 1, '99%'],
      ['pauses/4m', 'LockFreeMap', 1, 5, 'longest'],
      ['pauses/4m', 'Map', 1, 100, 'longest'],
    );
    expect(verdict('pause', results)).toMatchObject({ ratio: 0.05, holds: true });
  });

  test('the page takes new figures in its regions and keeps its prose', () => {
    const page = '<!-- bench:int32 --><!-- /bench:int32 -->\n## Method';
    const run = (median) =>
      resultsOf(['int32/64k/80', 'LockFreeSet', 1, median], ['int32/64k/80', 'Set', 1, 10]);
    const filled = fillRegions(fillRegions(page, run(99)), run(11));
    expect(filled).toBe(fillRegions(page, run(11)));
    expect(filled).toMatch(/LockFreeSet +\| +11\.0 \| +1\.10 /);
    expect(filled).toContain('## Method');
  });
});
