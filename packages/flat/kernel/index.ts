/** The kernel's exports. `src/bridge/kernel.ts` gives their types to JavaScript. */
export { runBatch, touched } from './batch';
export { copy, count, format, freeze } from './rebuild';
export { collect, startScan } from './scan';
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
