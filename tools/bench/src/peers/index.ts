import type { NativeSubject, Subject } from '../subject';
import { builtInMap, builtInSet } from './built-in';
import { lmdb } from './lmdb';
import { messages } from './messages';
import { sequentialPeers } from './sequential';
import { sharedmap } from './sharedmap';

function native(name: string, debianPackage: string, compilerFlags: string[]): NativeSubject {
  return {
    name,
    groups: ['native'],
    debianPackage,
    compilerFlags,
    supports: ({ key }, { style, skewed, think }) =>
      key === 'int32' && style === 'calls' && !skewed && !think,
  };
}

export const peers: Subject[] = [
  builtInSet,
  builtInMap,
  native('TBB', 'libtbb-dev', ['-DTBB', '-ltbb']),
  native('libcuckoo', 'libcuckoo-dev', ['-DCUCKOO']),
  messages,
  sharedmap,
  lmdb,
  ...sequentialPeers,
];
