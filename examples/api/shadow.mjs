// Works out a participant's bill from posted prices, and lists the lines on which the ISO's bill differs.
//   node examples/api/shadow.mjs examples/shadow-settlement
import { settleShadow } from 'lbmp';

const { check } = await settleShadow(process.argv[2], { tolerance: 0.05 });
for (const { start, cents = 0, ownCents } of check.differing) {
  console.log(`From ${start}: $${(ownCents - cents) / 100} too little`);
}
