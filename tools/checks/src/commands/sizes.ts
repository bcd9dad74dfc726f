/** Prints each package's minified, gzipped size as a Markdown table. */
import { gzipSync } from 'node:zlib';
import { bundle } from '../bundle';
import { inProject } from '../project';
import { PACKAGES, SCOPE } from '../workspace';

const gzipped = (code: string): string =>
  `${(gzipSync(code, { level: 9 }).length / 1000).toFixed(1)} kB`;

await inProject(async (project) => {
  project.linkPackages();
  console.log('| Package | Its own code | With what it imports |\n| --- | --: | --: |');
  for (const name of PACKAGES) {
    const entry = `export * from '${SCOPE}${name}';`;
    const others = PACKAGES.filter((other) => other !== name).map((other) => SCOPE + other);
    const own = await bundle(project.folder, entry, others);
    const whole = await bundle(project.folder, entry);
    console.log(`| \`${name}\` | ${gzipped(own.code)} | ${gzipped(whole.code)} |`);
  }
});
