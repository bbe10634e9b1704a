import { expect, test } from 'vitest';
import { amount, dollars } from '../../market/words.js';

test.each([
  [1234567.891, 2, '$1,234,567.89'],
  [-1234.5, 2, '-$1,234.50'],
  [999.6, 0, '$1,000'],
  [-0.004, 2, '$0.00'],
  [1.005, 2, '$1.01'],
  [-1.005, 2, '-$1.01'],
  [1234.56789, 4, '$1,234.5679'],
])('%d to %d decimals is %s', (value, decimals, text) => {
  expect(dollars(value, decimals)).toBe(text);
  expect(amount(value, decimals)).toBe(text.replace('$', ''));
});
