/** Half goes away from zero, and binary noise does not decide a tie. */
export function hundredths(value: number): number {
  return Math.sign(value) * Math.round(Math.abs(value) * 100 + 1e-6) + 0;
}

/** With thousands separators, and never a negative zero. */
export function amount(value: number, decimals = 0): string {
  const digits = Math.abs(decimals === 2 ? hundredths(value) / 100 : value).toFixed(decimals);
  const grouped = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
  return value < 0 && Number(digits) > 0 ? `-${grouped}` : grouped;
}

export function dollars(value: number, decimals = 0): string {
  return `$${amount(value, decimals)}`.replace('$-', '-$');
}
