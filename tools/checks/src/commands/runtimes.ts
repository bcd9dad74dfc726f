/** Installs other runtimes from npm, and runs the scenarios on the tarballs in each. */
import { join } from 'node:path';
import { inProject } from '../project';
import { addScenarios } from '../scenarios';
import { pack } from '../tarballs';
import { TABLES } from '../workspace';

interface Runtime {
  /** The npm package that holds its binary, and the binary's place in it. */
  from: string;
  binary: string;
  flags: string[];
  workers: string[];
}

const { platform, arch } = process;
const node = (version: string): Runtime => ({
  from: `node-${platform === 'darwin' && arch === 'arm64' ? 'bin-' : ''}${platform}-${arch}@${version}`,
  binary: 'bin/node',
  flags: [],
  workers: ['node'],
});

const RUNTIMES: Record<string, Runtime> = {
  // The oldest release that the packages allow.
  node20: node('20.16.0'),
  node22: node('22'),
  node24: node('24'),
  bun: {
    from: `@oven/bun-${platform}-${arch === 'arm64' ? 'aarch64' : arch}@1`,
    binary: 'bin/bun',
    flags: [],
    workers: ['node', 'web'],
  },
  deno: {
    from: `@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}@2`,
    binary: 'deno',
    flags: ['run', '--allow-read', '--no-lock'],
    workers: ['node', 'web'],
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RUNTIMES);
const unknown = chosen.find((name) => !Object.hasOwn(RUNTIMES, name));
if (unknown !== undefined) {
  console.error(`No runtime "${unknown}". Choose from: ${Object.keys(RUNTIMES).join(', ')}.`);
  process.exit(2);
}

await inProject(async (project) => {
  await pack(project.folder);
  await project.installTarballs(project.folder, TABLES);
  addScenarios(project);
  for (const name of chosen) {
    const { from, binary, flags, workers } = RUNTIMES[name];
    await inProject(async (home) => {
      await home.install('--ignore-scripts', `runtime@npm:${from}`);
      const program = join(home.folder, 'node_modules/runtime', binary);
      const [version] = (await home.run(program, '--version')).match(/\d+\.\d+\.\d+/) ?? [];
      for (const kind of workers) {
        const report = await project.run(program, ...flags, 'main.mjs', kind).catch((error) => {
          process.exitCode = 1;
          return error.message;
        });
        console.log(`${name} (${version}), ${kind} workers: ${report.trim()}`);
      }
    });
  }
});
