// Installs and builds the workspace with nothing but Node and npm. Quick when all is up to date.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const read = (path) => readFileSync(join(root, path), 'utf8');

/** Shows the command's output only if it fails: standard output belongs to the program after us. */
function run(command) {
  const { status, stdout, stderr } = spawnSync(command, {
    cwd: root,
    shell: true,
    encoding: 'utf8',
    env: {
      ...process.env,
      PATH: join(root, 'node_modules', '.bin') + delimiter + process.env.PATH,
      CI: 'true',
      TURBO_TELEMETRY_DISABLED: '1',
      npm_config_loglevel: 'error',
    },
  });
  if (status !== 0) {
    console.error(`${stdout}${stderr}\nSet-up failed at: ${command}`);
    process.exit(1);
  }
}

const installedLock = 'node_modules/.installed-lock.yaml';
const lock = read('pnpm-lock.yaml');
if (!existsSync(join(root, installedLock)) || read(installedLock) !== lock) {
  console.error('Installing and building…');
  const { packageManager } = JSON.parse(read('package.json'));
  run(`npx --yes ${packageManager} install --frozen-lockfile --reporter=append-only`);
  writeFileSync(join(root, installedLock), lock);
}
run('turbo run build --output-logs=errors-only');
