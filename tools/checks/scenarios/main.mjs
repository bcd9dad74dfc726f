// Runs the scenarios outside a browser: main.mjs node, or main.mjs web, for the kind of worker.
import process from 'node:process';
import { runScenarios, summaryOf } from './scenarios.mjs';

const { start } = await (process.argv[2] === 'web'
  ? import('./web-host.mjs')
  : import('./node-host.mjs'));
const { hasPassed, text } = summaryOf(await runScenarios(start));
console.log(text);
process.exit(hasPassed ? 0 : 1);
