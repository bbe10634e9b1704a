import { expect, test } from 'vitest';
import { inCommandWords, operation, option } from '../../formats/wording.js';

test.each([
  [`Give ${option('from')} or ${option('raiseSignals')}.`, 'Give --from or --raise-signals.'],
  [`${option('settings')}, ${option('zones')}`, '--set, --zone'],
  [`Go on: ${operation('resume', 'july.2')}`, 'Go on: npx lbmp resume july.2'],
  [operation('rerun', 'july'), 'npx lbmp rerun july --from TIME'],
  [`Use ${operation('rerun')}.`, 'Use "lbmp rerun".'],
  [`${operation('listRuns')} lists them`, 'npx lbmp status lists them'],
  ['There is no unit "`one`". See `lbmp init`.', 'There is no unit "`one`". See `lbmp init`.'],
])('%s reads as %s in a command', (message, expected) => {
  expect(inCommandWords(message, 'npx lbmp')).toBe(expected);
});
