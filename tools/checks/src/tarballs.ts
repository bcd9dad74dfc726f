import { run } from './run';
import { manifestOf, ROOT } from './workspace';

export function tarballName(name: string): string {
  return `threadhash-${name}-${manifestOf(name).version}.tgz`;
}

/** By pnpm, which turns `workspace:` ranges into versions and adds the root's licence. */
export async function pack(folder: string): Promise<void> {
  await run(ROOT, ['pnpm', '--filter', './packages/*', 'pack', '--pack-destination', folder]);
}
