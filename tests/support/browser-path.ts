import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const ON_PATH = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const ON_MACOS = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
export const BROWSER = process.env.LBMP_CHROMIUM ?? [...ON_PATH, ON_MACOS].find((path) => existsSync(path));

/** Browser tests are skipped on a machine that has none, but fail in CI. */
export const skipsBrowser = BROWSER === undefined && !process.env.CI;
