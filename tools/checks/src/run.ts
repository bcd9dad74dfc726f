import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { ROOT } from './workspace';

const TOOLS = ['node_modules/.bin', 'tools/checks/node_modules/.bin'].map((bin) => join(ROOT, bin));

/** A user's shell has none of the settings that `npm run` and vitest give to their children. */
function cleanEnvironment(): NodeJS.ProcessEnv {
  const isInherited = /^(npm_(?!config_(registry|cache|userconfig)$)|INIT_CWD|NODE_PATH|GIT_DIR)/;
  return Object.fromEntries(Object.entries(process.env).filter(([key]) => !isInherited.test(key)));
}

/** The first of these programs that is on the PATH. */
export function findProgram(names: readonly string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return candidates.find((path) => existsSync(path));
}

/** Gives what a command prints. If it fails, so does this, with all of its output. */
export function run(cwd: string, [program, ...args]: string[], timeout = 300_000): Promise<string> {
  const PATH = [process.env.PATH, ...TOOLS].join(delimiter);
  const env = {
    ...cleanEnvironment(),
    PATH,
    NO_COLOR: '1',
    DENO_NO_UPDATE_CHECK: '1',
    FORCE_COLOR: undefined,
  };
  return new Promise((resolve, reject) => {
    const options = { cwd, env, timeout, killSignal: 'SIGKILL' } as const;
    execFile(program, args, options, (error, stdout, stderr) => {
      if (error === null) return resolve(stdout);
      const ending = error.killed ? `ran for over ${timeout} ms` : (error.signal ?? error.code);
      reject(new Error(`${program} ${args.join(' ')}: ${ending}\n${stdout}${stderr}`));
    });
  });
}

/** The lines that an example prints. */
export async function runExample(name: string): Promise<string[]> {
  const output = await run(ROOT, [process.execPath, `examples/${name}/dist/main.js`], 100_000);
  return output.trimEnd().split('\n');
}
