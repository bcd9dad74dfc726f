export { breaksOf } from './api/breaks';
export { exportsOf, reportPathOf, runTimeExportsIn } from './api/report';
export { bundle } from './bundle';
export { launchChromium, skipsBrowser } from './chromium';
export { circlesIn, importsOf } from './imports';
export { writeManual } from './manual';
export { brokenLinksOf, codeBlocksOf } from './markdown';
export { inProject, Project } from './project';
export { run, runExample } from './run';
export { addScenarios } from './scenarios';
export { ISOLATION, serveScenarios } from './site';
export { pack, publishedManifest, tarballName } from './tarballs';
export { BUNDLER, NODE16, typeCheck } from './typescript';
export {
  EXTENSIONS,
  FOUNDATIONS,
  findFiles,
  IS_FULL,
  manifestOf,
  PACKAGES,
  ROOT,
  read,
  requireBuiltTypes,
  SCOPE,
  TABLES,
  withDependencies,
} from './workspace';
