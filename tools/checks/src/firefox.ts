/** Playwright drives only its own build of Firefox, so here the page runs and reports by itself. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { inProject, type Project } from './project';
import { findProgram } from './run';
import { serveScenarios } from './site';

const TIMEOUT_MS = 300_000;

/** The page is local, so the browser has no use for the network. */
const PREFERENCES = {
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'browser.shell.checkDefaultBrowser': false,
  'browser.aboutwelcome.enabled': false,
};

export function findFirefox(): string {
  const program = process.env.FIREFOX || findProgram(['firefox-esr', 'firefox']);
  if (program === undefined) throw new Error('Install Firefox, or set FIREFOX to its path.');
  return program;
}

/** Gives the summary of a project's scenarios, or fails with it. */
export function runInFirefox(program: string, project: Project): Promise<string> {
  return inProject(async (profile) => {
    const lines = Object.entries(PREFERENCES).map(([name, is]) => `user_pref("${name}", ${is});`);
    profile.write('user.js', lines.join('\n'));
    const site = await serveScenarios(project);
    const flags = ['--headless', '--no-remote', '--profile', profile.folder];
    const browser = spawn(program, [...flags, `${site.url}/report`], {
      env: { ...process.env, HOME: profile.folder },
      stdio: 'ignore',
      timeout: TIMEOUT_MS,
    });
    const exit = once(browser, 'exit');
    try {
      const silence = exit.then(() => '{ "text": "Firefox ended or timed out with no report." }');
      const { hasPassed, text } = JSON.parse(await Promise.race([site.report, silence]));
      if (!hasPassed) throw new Error(text);
      return text;
    } finally {
      site.close();
      browser.kill();
      await exit;
    }
  });
}
