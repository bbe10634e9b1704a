// Prices one dispatch of a MATPOWER case.
//   node examples/api/dispatch.mjs case118.m
import { priceDispatch } from 'lbmp';

const { cost, buses } = await priceDispatch(process.argv[2]);
console.log(`$${cost} an hour`);
for (const { id, lbmp } of buses) console.log(`Bus ${id}: $${lbmp}`);
