import { execFile, spawn } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { PATIENCE_MS } from './crew';

/** A C++ program: one of the sources in native/, built on one library. */
export interface Program {
  source: 'jobs' | 'mixes';
  library: string;
  /** What to install, for the message when it cannot be built. */
  needs: string;
  compilerFlags: string[];
}

const boostRoot = process.env.BOOST_ROOT ?? process.env.CONDA_PREFIX;

export const BOOST = {
  library: 'Boost',
  needs: "Boost 1.84 or later, such as conda-forge's libboost-headers, with BOOST_ROOT set",
  compilerFlags: [
    '-DBOOST',
    ...(boostRoot ? [`-I${boostRoot}`, `-I${join(boostRoot, 'include')}`] : []),
  ],
};

const inPackage = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const pathOf = ({ source, library }: Program): string =>
  inPackage(`node_modules/.cache/${source}-${library}${basename(process.env.CXX ?? '')}`);

/** Builds a program if it is out of date. Returns why not, if it cannot. */
export async function compile(program: Program): Promise<string | undefined> {
  const source = inPackage(`native/${program.source}.cpp`);
  const built = pathOf(program);
  const changed = Math.max(
    ...[source, inPackage('native/driver.h')].map((it) => statSync(it).mtimeMs),
  );
  if (existsSync(built) && statSync(built).mtimeMs > changed) return;
  mkdirSync(dirname(built), { recursive: true });
  const draft = `${built}.${process.pid}`;
  const flags = ['-std=c++17', '-O3', '-march=native', '-DNDEBUG', '-pthread', '-o', draft];
  try {
    await promisify(execFile)(process.env.CXX ?? 'c++', [
      ...flags,
      source,
      ...program.compilerFlags,
    ]);
    renameSync(draft, built);
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string };
    const cause = stderr?.match(/error: (.*)/)?.[1] ?? message.split('\n')[0];
    return `needs a C++ compiler and ${program.needs} (${cause})`;
  }
}

/** A running program. It answers each line with a line of JSON. */
export class Driver {
  private readonly child;
  private readonly replies: AsyncIterator<string>;

  constructor(program: Program) {
    this.child = spawn(pathOf(program), { stdio: ['pipe', 'pipe', 'inherit'] });
    // A driver that has died is reported by its missing reply.
    this.child.stdin.on('error', () => {});
    this.replies = createInterface(this.child.stdout)[Symbol.asyncIterator]();
  }

  /** `attachments` follow the line as raw bytes. */
  async ask<Reply>(words: (string | number)[], ...attachments: Uint8Array[]): Promise<Reply> {
    const timer = setTimeout(() => this.child.kill(), PATIENCE_MS);
    for (const part of [`${words.join(' ')}\n`, ...attachments]) this.child.stdin.write(part);
    const { done, value } = await this.replies.next();
    clearTimeout(timer);
    if (done) throw new Error(`no reply to ${words[0]}`);
    return JSON.parse(value);
  }

  async dismiss(): Promise<void> {
    this.child.kill();
  }
}
