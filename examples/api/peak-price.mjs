// Runs a case under two editions of the tariff, and prints the highest real-time zonal price of each.
//   node examples/api/peak-price.mjs examples/three-bus
import { loadCase } from 'lbmp';

for (const tariff of ['2013', '2018']) {
  const kase = await loadCase(process.argv[2], { settings: { tariff } });
  const run = await kase.run({ batch: true });
  const prices = await run.prices(kase.dates[0], 'real-time');
  const [peak] = prices.filter(({ kind }) => kind === 'zone').sort((a, b) => b.lbmp - a.lbmp);
  console.log(`${tariff}: $${peak.lbmp.toFixed(2)} in ${peak.location} at ${peak.start}`);
}
