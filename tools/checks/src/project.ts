import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { run } from './run';
import { tarballName } from './tarballs';
import { findFiles, manifestOf, PACKAGES, ROOT, SCOPE, withDependencies } from './workspace';

/** A user's project: a new folder outside the checkout. */
export class Project {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'threadhash-')));

  constructor() {
    this.write('package.json', '{ "private": true, "type": "module" }');
  }

  write(path: string, text: string): void {
    writeFileSync(this.#prepare(path), text);
  }

  /** Copies a file or folder of the repository. */
  copy(source: string, path = '.'): void {
    cpSync(join(ROOT, source), join(this.folder, path), { recursive: true });
  }

  /** Makes the project a fresh checkout, uncommitted changes included. */
  async copyRepository(): Promise<void> {
    for (const file of findFiles('**')) this.copy(file, file);
    await this.run('git', 'init', '--quiet', '--initial-branch=main');
    await this.run('git', 'add', '--all');
    const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
    await this.run(
      'git',
      ...settings.flatMap((setting) => ['-c', setting]),
      'commit',
      '-qm',
      'Copy',
    );
  }

  /** Makes a folder of the repository importable as the package `name`. */
  link(name: string, source: string): void {
    symlinkSync(realpathSync(join(ROOT, source)), this.#prepare(`node_modules/${name}`), 'dir');
  }

  /** Quicker than tarballs, where packing is not what is being checked. */
  linkPackages(): void {
    for (const name of PACKAGES) this.link(SCOPE + name, `packages/${name}`);
  }

  async install(...args: string[]): Promise<void> {
    await this.run('npm', 'install', '--no-audit', '--no-fund', ...args);
  }

  /** Offline where it can be, so that a missing dependency cannot come from anywhere else. */
  installTarballs(packs: string, names: readonly string[]): Promise<void> {
    const needed = withDependencies(names);
    const needsRegistry = needed.some((name) => manifestOf(name).dependencies !== undefined);
    const tarballs = needed.map((name) => join(packs, tarballName(name)));
    return this.install(needsRegistry ? '--prefer-offline' : '--offline', ...tarballs);
  }

  run(...command: string[]): Promise<string> {
    return run(this.folder, command);
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  #prepare(path: string): string {
    const file = join(this.folder, path);
    mkdirSync(dirname(file), { recursive: true });
    return file;
  }
}

export async function inProject<T>(work: (project: Project) => Promise<T>): Promise<T> {
  const project = new Project();
  try {
    return await work(project);
  } finally {
    project.remove();
  }
}
