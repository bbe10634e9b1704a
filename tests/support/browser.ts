import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { BROWSER } from './browser-path.js';

export { skipsBrowser } from './browser-path.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export function launchBrowser() {
  if (!BROWSER) throw new Error('No Chromium was found. Install it, or set LBMP_CHROMIUM to its path.');
  // Playwright's own handler would keep the test's process from ending when it is told to.
  return chromium.launch({ executablePath: BROWSER, handleSIGTERM: false });
}

/** A tab that can reach loopback alone. The test fails if its page throws or asks for anything else. */
export async function openTab(browser, url) {
  // Far from New York, so that a time shown in the browser's own zone would be caught.
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, timezoneId: 'Asia/Tokyo' });
  context.setDefaultTimeout(120_000);
  const isOutside = ({ protocol, hostname }) => protocol.startsWith('http') && hostname !== '127.0.0.1';
  await context.route(isOutside, (route) => route.abort());
  const page = await context.newPage();
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => isOutside(new URL(request.url())) && faults.push(request.url()));
  page.on('console', (message) => message.text().includes('Content Security Policy') && faults.push(message.text()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** `lbmp console` in a workspace, on a free port, until `stop` is called. */
export async function startConsole({ dir, env }, ...args) {
  const child = spawn(process.execPath, [MAIN, 'console', '--port', '0', ...args], { cwd: dir, env });
  const exited = once(child, 'exit');
  for await (const line of createInterface({ input: child.stdout })) {
    return { url: line.match(/http:\S+/)[0], stop: () => child.kill() && exited };
  }
  throw new Error(`lbmp console did not start: ${child.stderr.read()}`);
}
