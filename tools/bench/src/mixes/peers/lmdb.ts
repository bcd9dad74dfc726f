import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Key, ScriptSubject, Table } from '../subject';
import { isSmallAndPlain } from './slow';

interface Handle {
  path: string;
  keyEncoding: 'uint32' | 'ordered-binary';
}

const NOTHING = Buffer.alloc(0);
const ONLY_IF_NEW = { noOverwrite: true };

/** With every guarantee of durability turned off: the other subjects give none. */
async function openTable(handle: Handle, owned: boolean): Promise<Table> {
  const { open } = await import('lmdb');
  const db = open<Buffer, Key>({
    ...handle,
    encoding: 'binary',
    mapSize: 2 ** 30,
    noSync: true,
    overlappingSync: false,
    useWritemap: true,
  });
  return {
    has: (key) => db.doesExist(key),
    // It returns whether it wrote, though its declaration does not say so.
    tryAdd: (key) => db.putSync(key, NOTHING, ONLY_IF_NEW) as unknown as boolean,
    delete: (key) => db.removeSync(key),
    batch: (fill) => db.transactionSync(fill),
    handle,
    get size() {
      db.resetReadTxn();
      return (db.getStats() as { entryCount: number }).entryCount;
    },
    async close() {
      await db.close();
      if (owned) rmSync(handle.path, { recursive: true });
    },
  };
}

export const lmdb: ScriptSubject = {
  name: 'lmdb',
  groups: ['npm'],
  supports: isSmallAndPlain,
  create({ key }) {
    const path = mkdtempSync(join(existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'threadhash-'));
    return openTable({ path, keyEncoding: key === 'int32' ? 'uint32' : 'ordered-binary' }, true);
  },
  attach: (handle) => openTable(handle, false),
};
