// Runs the scenarios outside a browser: main.mjs node, or main.mjs web, for the kind of worker.
import process from 'node:process';
import { runScenarios } from './scenarios.mjs';

const { start } = await (process.argv[2] === 'web'
  ? import('./web-host.mjs')
  : import('./node-host.mjs'));
const results = await runScenarios(start);
const failures = results.filter(({ error }) => error !== undefined);
console.log(`${results.length - failures.length} of ${results.length} scenarios passed`);
for (const { name, error } of failures) console.error(`${name}\n${error}`);
process.exit(failures.length === 0 ? 0 : 1);
