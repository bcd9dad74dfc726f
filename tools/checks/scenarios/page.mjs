// Runs the scenarios in a browser: when a driver calls run(), or at once on the page /report.
import { runScenarios, summaryOf } from './scenarios.mjs';
import { tables } from './tables.mjs';
import { start } from './web-host.mjs';
import { startWorklet } from './worklet-host.mjs';

const run = async () => runScenarios(start, await startWorklet());
Object.assign(globalThis, { tables, run });

if (location.pathname === '/report') {
  run()
    .then(summaryOf, (error) => ({ text: `${error}\n${error.stack}` }))
    .then((summary) => fetch('/report', { method: 'POST', body: JSON.stringify(summary) }));
}
