import { type Explanation, shownParts } from '../../market/explain/explanation.js';
import { figure } from '../../market/explain/words.js';
import { paragraphs, table } from './format.js';

const WIDTH = 110;

function wrapped(text: string, first = '', rest = first): string {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - first.length - 1}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.map((line, k) => (k === 0 ? first : rest) + line).join('\n');
}

export function explanationText(explanation: Explanation): string {
  const { title, summary, unit, total, parts, notes } = explanation;
  const shown = shownParts(parts, total.amount);
  const rows = shown.map(({ label, amount, detail }) => [label, figure(amount), detail]);
  const rule = '-'.repeat(Math.max(...[...shown, total].map(({ amount }) => figure(amount).length)));
  return paragraphs(
    title,
    wrapped(summary),
    table('lrl', [['', unit], ...rows, ['', rule], [total.label, figure(total.amount), total.detail ?? '']]),
    ...notes.map((note) => [note.title, ...note.lines.map((line) => wrapped(line, '  - ', '    '))].join('\n')),
  );
}
