/** Installs other runtimes, and runs the scenarios on the tarballs in each. */
import { join } from 'node:path';
import { findFirefox, runInFirefox } from '../firefox';
import { inProject, type Project } from '../project';
import { findProgram } from '../run';
import { addScenarios } from '../scenarios';
import { pack } from '../tarballs';
import { PACKAGES } from '../workspace';
import { chosenFrom } from './choice';

interface Runtime {
  /** The npm package that holds its binary, and the binary's place in it. */
  from: string;
  binary: string;
  /** The conda-forge package to prefer, where npm's is not from the runtime's makers. */
  conda?: string;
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
  // The oldest release that the packages allow. conda-forge has no build of it.
  node20: node('20.16.0'),
  node22: { ...node('22'), conda: 'nodejs=22' },
  node24: { ...node('24'), conda: 'nodejs=24' },
  bun: {
    from: `@oven/bun-${platform}-${arch === 'arm64' ? 'aarch64' : arch}@1`,
    binary: 'bin/bun',
    flags: [],
    workers: ['node', 'web'],
  },
  deno: {
    from: `@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}@2`,
    binary: 'deno',
    flags: [
      'run',
      '--allow-read',
      '--allow-env=MSGPACKR_NATIVE_ACCELERATION_DISABLED',
      '--no-lock',
    ],
    workers: ['node', 'web'],
  },
};

/** Gives the path of the program, and where it came from. */
async function install(home: Project, { from, binary, conda }: Runtime): Promise<[string, string]> {
  const micromamba = findProgram(['micromamba']);
  if (conda === undefined || micromamba === undefined) {
    await home.install('--ignore-scripts', `runtime@npm:${from}`);
    return [join(home.folder, 'node_modules/runtime', binary), 'npm'];
  }
  const prefix = join(home.folder, 'runtime');
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  await home.run(micromamba, 'create', '--yes', '--prefix', prefix, ...channel, conda);
  return [join(prefix, binary), 'conda-forge'];
}

async function report(what: string, outcome: Promise<string>): Promise<void> {
  const text = await outcome.catch(({ message }) => {
    process.exitCode = 1;
    return message;
  });
  console.log(`${what}: ${text.trim()}`);
}

const versionOf = async (home: Project, program: string): Promise<string | undefined> =>
  (await home.run(program, '--version')).match(/\d+(\.\d+)+/)?.[0];

async function tryRuntime(name: string, project: Project, home: Project): Promise<void> {
  const { flags, workers } = RUNTIMES[name];
  const [program, source] = await install(home, RUNTIMES[name]);
  const what = `${name} (${await versionOf(home, program)}, from ${source})`;
  for (const kind of workers) {
    await report(`${what}, ${kind} workers`, project.run(program, ...flags, 'main.mjs', kind));
  }
}

async function tryFirefox(project: Project): Promise<void> {
  const program = findFirefox();
  const what = `firefox (${await versionOf(project, program)}), web workers`;
  await report(what, runInFirefox(program, project));
}

const chosen = chosenFrom([...Object.keys(RUNTIMES), 'firefox'], 'runtime');

await inProject(async (project) => {
  await pack(project.folder);
  await project.installTarballs(project.folder, PACKAGES);
  addScenarios(project);
  for (const name of chosen) {
    const attempt =
      name === 'firefox'
        ? tryFirefox(project)
        : inProject((home) => tryRuntime(name, project, home));
    await attempt.catch((error) => report(name, Promise.reject(error)));
  }
});
