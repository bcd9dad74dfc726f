export { bundle } from './bundle';
export { launchChromium, skipsBrowser } from './chromium';
export { anchorsOf, codeBlocksOf, linksOf } from './markdown';
export { inProject, Project } from './project';
export { run, runExample } from './run';
export { addScenarios } from './scenarios';
export { pack, tarballName } from './tarballs';
export { BUNDLER, NODE16, typeCheck } from './typescript';
export {
  FOUNDATIONS,
  findFiles,
  manifestOf,
  PACKAGES,
  ROOT,
  read,
  requireBuiltTypes,
  SCOPE,
  TABLES,
  withDependencies,
} from './workspace';
