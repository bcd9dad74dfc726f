import { createReadStream, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import type { Chunks } from './decode';

export interface Input {
  name: string;
  /** Unknown for a pipe. */
  size?: number;
  /** Any thread can open it by its name, and read any part. */
  seekable?: boolean;
  open(): Chunks;
}

export function failure(name: string, error: unknown): Error {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return new Error(`${name}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
}

/** The file at a path, or all the files below it. Links are followed, to each directory once. */
export function findInputs(name: string, visited = new Set<string>()): Input[] {
  if (name === '-' || name === '/dev/stdin') return [{ name, open: () => process.stdin }];
  let children: string[];
  try {
    const info = statSync(name);
    if (!info.isDirectory()) {
      const open = () => createReadStream(name);
      // A file with no blocks, such as one in /proc, may not have the size that it claims.
      return [
        info.isFile() ? { name, size: info.size, seekable: info.blocks > 0, open } : { name, open },
      ];
    }
    const directory = realpathSync(name);
    if (visited.has(directory)) return [];
    visited.add(directory);
    children = readdirSync(name, { withFileTypes: true })
      .filter((entry) => !entry.isSymbolicLink() || existsSync(join(name, entry.name)))
      .map((entry) => join(name, entry.name));
  } catch (error) {
    throw failure(name, error);
  }
  // Nobody may ever write to a pipe that lies in a directory.
  return children.flatMap((child) => findInputs(child, visited)).filter((input) => !isPipe(input));
}

const isPipe = (input: Input): boolean => input.size === undefined;

/** Holds what a pipe delivers in memory, so that it can be read twice. */
export async function rereadable(input: Input): Promise<Input> {
  if (!isPipe(input)) return input;
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of input.open()) chunks.push(chunk);
  } catch (error) {
    throw failure(input.name, error);
  }
  const size = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  return { name: input.name, size, open: () => chunks };
}
