import type { LockFreeSet } from '@threadhash/lf-hashset';
import { Chart, compact } from './chart';
import { KEY_RANGE } from './job';
import { TABLES, type TableName } from './tables';
import { type State, Thread } from './thread';

const TICK_MS = 150;
const WAVE_SECONDS = 10;
const FIRST_WORKERS = Math.min(Math.max(navigator.hardwareConcurrency - 1, 2), 4);

const LABELS: Record<State, string> = {
  starting: 'starting',
  running: 'running',
  blocked: 'waiting for a lock',
  dying: 'being killed…',
  dead: 'dead',
  recovered: 'dead, recovered',
};

function find<T extends HTMLElement>(selector: string, parent: ParentNode = document): T {
  return parent.querySelector(selector) as T;
}

function append(list: string): HTMLElement {
  const item = find<HTMLTemplateElement>(`${list}-item`).content.children[0].cloneNode(true);
  return find(list).appendChild(item as HTMLElement);
}

const charts = ['#throughput', '#keys', '#memory'].map((figure) => new Chart(find(figure)));
let table: TableName;
let set: LockFreeSet<number>;
let rows: { thread: Thread; row: HTMLElement }[] = [];
let started = 0;
let hasNewDeath = false;

function addWorker(): void {
  const thread = new Thread(table, set);
  const row = append('#workers');
  rows.push({ thread, row });
  find('.name', row).textContent = `Worker ${rows.length}`;
  find('.recover', row).onclick = () => thread.recover();
  find('.kill', row).onclick = async () => {
    await thread.kill();
    hasNewDeath = row.isConnected;
  };
}

function choose(name: TableName): void {
  for (const { thread } of rows) thread.stop();
  for (const chart of charts) chart.clear();
  find('#workers').replaceChildren();
  rows = [];
  table = name;
  set = new TABLES[name].Class({ key: 'int32', maxBytes: 2 ** 28, lockTimeoutMs: 500 });
  started = performance.now();
  while (rows.length < FIRST_WORKERS) addWorker();
}

function tick(): void {
  const seconds = (performance.now() - started) / 1000;
  const wave = (1 - Math.cos((2 * Math.PI * seconds) / WAVE_SECONDS)) / 2;
  const level = Math.floor(KEY_RANGE * wave ** 1.5);
  const rates = rows.map(({ thread }) => thread.sampleRate());
  rows.forEach(({ thread, row }, index) => {
    thread.steer(level);
    row.dataset.state = thread.state;
    find('.state', row).textContent = LABELS[thread.state];
    find('.rate', row).textContent = `${compact(rates[index])}/s`;
  });
  const { size, capacity, bytesInUse, bytesCommitted } = set.stats();
  const series = [
    [rates.reduce((sum, rate) => sum + rate)],
    [size, capacity],
    [bytesInUse, bytesCommitted],
  ];
  for (const [index, chart] of charts.entries()) {
    chart.add({ seconds, values: series[index], isMarked: hasNewDeath });
  }
  hasNewDeath = false;
}

for (const name of Object.keys(TABLES) as TableName[]) {
  const label = append('#tables');
  find('b', label).textContent = TABLES[name].Class.name;
  find('small', label).textContent = TABLES[name].progress;
  Object.assign(find('input', label), { value: name, onchange: () => choose(name) });
}

if (crossOriginIsolated) {
  find('#add').onclick = addWorker;
  find('#tables input').click();
  setInterval(tick, TICK_MS);
} else {
  find('main').textContent = 'This page is not cross-origin isolated. Serve it with npm run demo.';
}
