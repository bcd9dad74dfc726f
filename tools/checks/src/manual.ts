/** An installed package has no repository around it, so it carries the files that its README reaches. */
import { cpSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { linksOf } from './markdown';
import { findFiles, ROOT, read } from './workspace';

export const MANUAL = 'manual';

const linksToFiles = (page: string): string[] =>
  linksOf(read(page)).filter((link) => !link.startsWith('#'));

const targetOf = (page: string, link: string): string => posix.join(posix.dirname(page), link);

/** One file of an example does not run without the others. */
function sourcesBeside(file: string): string[] {
  const [example] = file.match(/^examples\/[^/]+\//) ?? [];
  return example === undefined ? [] : findFiles(`${example}src/**`);
}

/** Writes the README into `folder`, and what it reaches into `manual/`, laid out as in the repository. */
export function writeManual(readme: string, folder: string): void {
  const reached = new Set([readme]);
  for (const file of reached) {
    cpSync(join(ROOT, file), join(folder, MANUAL, file));
    for (const source of sourcesBeside(file)) reached.add(source);
    if (!file.endsWith('.md')) continue;
    for (const link of linksToFiles(file)) reached.add(targetOf(file, link.split('#')[0]));
  }
  const links = linksToFiles(readme);
  const text = read(readme).replace(/(?<=\]\()[^)\s]+/g, (link) =>
    links.includes(link) ? `${MANUAL}/${targetOf(readme, link)}` : link,
  );
  writeFileSync(join(folder, 'README.md'), text);
}
