import { skipsBrowser } from './browser-path.js';
import { withoutData } from './published.js';
import { NO_S3_SERVER } from './s3-server.js';

const NEEDS = [
  [withoutData, 'The public data is not in ../shared/data. docs/validation.md says how to get it.'],
  [skipsBrowser, 'No Chromium was found. Install it, or set LBMP_CHROMIUM to its path.'],
  [NO_S3_SERVER, 'No S3 server can be fetched here. Put the "weed" of SeaweedFS on the PATH.'],
];

/** Ends a run by saying what was skipped because this machine lacks something, and how to get that. */
export default class SkippedReporter {
  onTestRunEnd(modules) {
    const remedies = NEEDS.filter(([isLacking]) => isLacking).map(([, remedy]) => remedy);
    const skipped = modules.flatMap((module) =>
      [...module.children.allTests('skipped')].map(({ fullName }) => `  ${module.relativeModuleId}: ${fullName}`),
    );
    if (remedies.length > 0 && skipped.length > 0) console.log(['Skipped:', ...skipped, '', ...remedies].join('\n'));
  }
}
