/** Prices within about this of zero are drawn in proportion, and those beyond it by their logarithm. */
const LINEAR_WITHIN = 40;
const ROUND_PRICES = [25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 25_000];
const SPIKY_SPREAD = 300;

export function compressed(price: number): number {
  return Math.asinh(price / LINEAR_WITHIN);
}

export function expanded(level: number): number {
  return LINEAR_WITHIN * Math.sinh(level);
}

/** The round prices of a compressed axis, or undefined where no spike would flatten the rest on a linear one. */
export function compressedTicks(prices: number[]): number[] | undefined {
  const lowest = prices.reduce((least, price) => Math.min(least, price), 0);
  const highest = prices.reduce((most, price) => Math.max(most, price), 0);
  if (highest - lowest < SPIKY_SPREAD) return undefined;
  const reaching = (reach: number): number[] =>
    [...ROUND_PRICES, Math.ceil(reach)].filter((_, k) => reach > (ROUND_PRICES[k - 1] ?? 0));
  return [
    ...reaching(-lowest)
      .map((price) => -price)
      .reverse(),
    0,
    ...reaching(highest),
  ];
}
