import { parentPort, workerData } from 'node:worker_threads';
import { startCountingSteps } from './steps.mjs';

const { job, shared, input } = workerData;
if (input?.countsSteps) startCountingSteps();
const { [job]: work } = await import('./jobs.mjs');
const classes = await Promise.all(
  shared.map(async ({ url, className }) => (await import(url))[className]),
);
const attachers = shared.map(
  ({ handle }, index) =>
    () =>
      classes[index].attach(handle),
);
const maps = attachers.map((attach) => attach());
const tell = (message) => parentPort.postMessage(message);
tell(await work({ map: maps[0], maps, attach: attachers[0], tell }, input));
