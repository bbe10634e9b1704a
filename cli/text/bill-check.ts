import { sumOf } from '../../market/numbers.js';
import { ensure } from '../../market/settlement/ledger/ledger.js';
import { dollars } from '../../market/words.js';
import type { BillCheck } from '../../runs/billing/shadow.js';
import { count } from '../../runs/words.js';
import { paragraphs, table } from './format.js';

const ROWS_SHOWN = 50;

function usd(cents: number | undefined): string {
  return cents === undefined ? 'not billed' : dollars(cents / 100, 2);
}

function differingText({ differing, differenceCents }: BillCheck): string {
  const rows = differing
    .slice(0, ROWS_SHOWN)
    .map(({ start, charges, item = '', cents, ownCents = 0, note = '' }) => [
      ...[start.slice(0, 16).replace('T', ' '), charges.join(' + '), item],
      ...[cents, ownCents, (cents ?? 0) - ownCents].map(usd),
      cents === undefined ? '' : note,
    ]);
  const more = differing.length - rows.length;
  const size = usd(Math.abs(differenceCents));
  const net = differenceCents < 0 ? `overcharges or underpays by ${size}` : `undercharges or overpays by ${size}`;
  return [
    table('lllrrrl', [['From', 'Charge', 'Position', 'ISO', 'Worked out', 'Difference', ''], ...rows]),
    ...(more > 0 ? [`  and ${count(more, 'more line')}, which --out and --json list`] : []),
    differenceCents === 0 ? 'The differences cancel.' : `In all, the ISO's bill ${net}.`,
  ].join('\n');
}

function uncheckedText({ unchecked, uncheckedCents }: BillCheck): string {
  const groups = new Map<string, BillCheck['unchecked']>();
  for (const line of unchecked) ensure(groups, JSON.stringify([line.charges, line.note]), () => []).push(line);
  const rows = [...groups.values()].map((lines) => [
    lines[0].charges.join(' + '),
    usd(sumOf(lines, ({ cents = 0 }) => cents)),
    lines[0].note ?? '',
  ]);
  const heading = `Not checked: ${count(unchecked.length, 'line')}, ${usd(uncheckedCents)} in all.`;
  return `${heading}\n${table('lrl', [['Charge', 'ISO', 'Why'], ...rows])}`;
}

export function checkText(check: BillCheck): string {
  const { agreed, differing, unchecked } = check;
  const heading = `Against the ISO's bill: ${count(agreed, 'line agrees', 'lines agree')}, ${count(differing.length, 'differs', 'differ')}.`;
  return paragraphs(
    differing.length > 0 ? `${heading}\n${differingText(check)}` : heading,
    unchecked.length > 0 && uncheckedText(check),
  );
}
