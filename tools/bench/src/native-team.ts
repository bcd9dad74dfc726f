import { execFile, spawn } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { NativeSubject } from './subject';
import { PATIENCE_MS, type Team } from './team';
import type { Census, Shape, Tally, Trial } from './workload';

const inPackage = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const programOf = ({ name }: NativeSubject): string => inPackage(`node_modules/.cache/${name}`);

/** Builds the C++ driver for a subject if it is out of date. Returns why not, if it cannot. */
export async function compileDriver(subject: NativeSubject): Promise<string | undefined> {
  const source = inPackage('native/driver.cpp');
  const program = programOf(subject);
  if (existsSync(program) && statSync(program).mtimeMs > statSync(source).mtimeMs) return;
  mkdirSync(dirname(program), { recursive: true });
  const draft = `${program}.${process.pid}`;
  const flags = ['-std=c++17', '-O3', '-march=native', '-DNDEBUG', '-pthread', '-o', draft];
  try {
    await promisify(execFile)(process.env.CXX ?? 'c++', [
      ...flags,
      source,
      ...subject.compilerFlags,
    ]);
    renameSync(draft, program);
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string };
    const cause = stderr?.match(/error: (.*)/)?.[1] ?? message.split('\n')[0];
    return `needs a C++ compiler and Debian's ${subject.debianPackage} or its like (${cause})`;
  }
}

/** The C++ driver, in a process of its own. It answers each line with a line of JSON. */
export class NativeTeam implements Team {
  private readonly child;
  private readonly replies: AsyncIterator<string>;

  constructor(subject: NativeSubject) {
    this.child = spawn(programOf(subject), { stdio: ['pipe', 'pipe', 'inherit'] });
    // A driver that has died is reported by its missing reply.
    this.child.stdin.on('error', () => {});
    this.replies = createInterface(this.child.stdout)[Symbol.asyncIterator]();
  }

  load({ range, filled, capacity }: Shape): Promise<void> {
    return this.ask('load', range, filled, capacity ?? filled * 2);
  }

  run({ workload, threads, ms, seed }: Trial): Promise<Tally[]> {
    const { lookups, adds, operations = 0 } = workload;
    return this.ask('run', threads, ms, operations, lookups, adds, seed);
  }

  census(sweep: boolean): Promise<Census> {
    return this.ask('census', +sweep);
  }

  async close(): Promise<void> {
    this.child.kill();
  }

  private async ask<Reply>(...words: (string | number)[]): Promise<Reply> {
    const timer = setTimeout(() => this.child.kill(), PATIENCE_MS);
    this.child.stdin.write(`${words.join(' ')}\n`);
    const { done, value } = await this.replies.next();
    clearTimeout(timer);
    if (done) throw new Error(`no reply to ${words[0]}`);
    return JSON.parse(value);
  }
}
