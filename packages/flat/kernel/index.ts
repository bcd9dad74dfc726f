/** The kernel's exports. `src/bridge/kernel.ts` gives their types to JavaScript. */
export { runBytes, runWords } from './batch';
export { loadCell, markMoved, swapCell } from './directory';
export { copy, count, format, freeze } from './rebuild';
export { collect, startScan } from './scan';
export { touched } from './seldom/warm';
export {
  eraseLocated,
  findBytes,
  findWord,
  hashOfBlock,
  hashOfBytes,
  hashOfWord,
  locate,
  putLocated,
  writeBytes,
  writeWord,
} from './single';
export { enter } from './thread';
