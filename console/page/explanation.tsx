import type { ComponentChildren, VNode } from 'preact';
import type { BillPart } from '../../market/explain/bill.js';
import { type Explanation, type Note, shownParts } from '../../market/explain/explanation.js';
import { figure } from '../../market/explain/words.js';
import { sum } from '../../market/numbers.js';
import { cell } from './ui.js';

const DECIMALS: Partial<Record<string, number>> = { MWh: 3, '$/MWh': 4 };

/** The parts as a waterfall: each bar begins where those above it have brought the total. */
export function Parts(props: { explanation: Explanation; label?(part: BillPart): ComponentChildren }): VNode {
  const { explanation, label = (part) => part.label } = props;
  const { total, unit } = explanation;
  const parts: BillPart[] = shownParts(explanation.parts, total.amount);
  const columns = [...new Set(parts.flatMap(({ figures = {} }) => Object.keys(figures)))];
  const amounts = parts.map(({ amount }) => amount);
  const levels = [0, ...amounts.map((_, k) => sum(amounts.slice(0, k + 1)))];
  const [lowest, range] = [Math.min(...levels), Math.max(...levels) - Math.min(...levels) || 1];
  const bar = (from: number, to: number, kind: string): VNode => (
    <td class="bar">
      <i
        class={kind}
        style={{
          marginLeft: `${(100 * (Math.min(from, to) - lowest)) / range}%`,
          width: `${(100 * Math.abs(to - from)) / range}%`,
        }}
      />
    </td>
  );
  return (
    <div class="scroll">
      <table class="parts">
        <thead>
          <tr>
            <th scope="col">Part</th>
            {columns.map((name) => (
              <th key={name} scope="col" class="figure working">
                {name}
              </th>
            ))}
            <th scope="col" class="figure">
              {unit}
            </th>
            <td />
          </tr>
        </thead>
        <tbody>
          {parts.map((part, k) => (
            <tr key={k}>
              <th scope="row">
                {label(part)} <span class="hint">{part.figures ? part.section : part.detail}</span>
              </th>
              {columns.map((name) => (
                <td key={name} class="figure working">
                  {part.figures && cell(part.figures[name], DECIMALS[name] ?? 2)}
                </td>
              ))}
              <td class="figure">{figure(amounts[k])}</td>
              {bar(levels[k], levels[k + 1], `${part.kind} ${amounts[k] < 0 ? 'down' : 'up'}`)}
            </tr>
          ))}
        </tbody>
        <tfoot>
          <tr>
            <th scope="row" colSpan={columns.length + 1}>
              {total.label} <span class="hint">{total.detail}</span>
            </th>
            <td class="figure">{figure(total.amount)}</td>
            {bar(0, total.amount, 'total')}
          </tr>
        </tfoot>
      </table>
    </div>
  );
}

export function Notes({ notes }: { notes: Note[] }): VNode {
  return (
    <div class="notes">
      {notes.map(({ title, lines }) => (
        <section key={title}>
          <h3>{title}</h3>
          <ul>
            {lines.map((line) => (
              <li key={line}>{line}</li>
            ))}
          </ul>
        </section>
      ))}
    </div>
  );
}
