import type { ComponentChildren, VNode } from 'preact';
import { type Explanation, type Note, type Part, shownParts } from '../../market/explain/explanation.js';
import { figure } from '../../market/explain/words.js';
import { sum } from '../../market/numbers.js';

/** The parts as a waterfall: each bar begins where those above it have brought the total. */
export function Parts<Shown extends Explanation>(props: {
  explanation: Shown;
  label?(part: Shown['parts'][0] | Part): ComponentChildren;
}): VNode {
  const { explanation, label = (part) => part.label } = props;
  const { total, unit } = explanation;
  const parts = shownParts(explanation.parts, total.amount);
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
    <table class="parts">
      <thead>
        <tr>
          <th scope="col">Part</th>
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
              {label(part)} <span class="hint">{part.detail}</span>
            </th>
            <td class="figure">{figure(amounts[k])}</td>
            {bar(levels[k], levels[k + 1], `${part.kind} ${amounts[k] < 0 ? 'down' : 'up'}`)}
          </tr>
        ))}
      </tbody>
      <tfoot>
        <tr>
          <th scope="row">
            {total.label} <span class="hint">{total.detail}</span>
          </th>
          <td class="figure">{figure(total.amount)}</td>
          {bar(0, total.amount, 'total')}
        </tr>
      </tfoot>
    </table>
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
