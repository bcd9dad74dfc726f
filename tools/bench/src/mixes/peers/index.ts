import { BOOST, type Program } from '../../threads/driver';
import type { NativeSubject, Subject } from '../subject';
import { builtInMap, builtInSet } from './built-in';
import { lmdb } from './lmdb';
import { messages } from './messages';
import { sequentialPeers } from './sequential';
import { sharedmap } from './sharedmap';

function native(build: Omit<Program, 'source'>, keys: string[]): NativeSubject {
  return {
    name: build.library,
    groups: ['native'],
    program: { source: 'mixes', ...build },
    supports: ({ key }, { style, skewed, think }) =>
      keys.includes(key) && style === 'calls' && !skewed && !think,
  };
}

const fromDebian = (library: string, name: string, ...compilerFlags: string[]): NativeSubject =>
  native({ library, needs: `Debian's ${name} or its like`, compilerFlags }, ['int32']);

export const peers: Subject[] = [
  builtInSet,
  builtInMap,
  fromDebian('TBB', 'libtbb-dev', '-DTBB', '-ltbb'),
  fromDebian('libcuckoo', 'libcuckoo-dev', '-DCUCKOO'),
  native(BOOST, ['int32', 'string']),
  messages,
  sharedmap,
  lmdb,
  ...sequentialPeers,
];
