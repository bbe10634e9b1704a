import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { figure } from '../../market/explain/words.js';
import type { Loading } from './data.js';

interface Parent {
  children?: ComponentChildren;
}

export function Empty({ children }: Parent): VNode {
  return <p class="empty">{children}</p>;
}

/** A view's loading and error states. What was loaded last stays on show through both. */
export function Loaded<T>({ view, children }: { view: Loading<T>; children: (data: T) => ComponentChildren }): VNode {
  const { data, error, stale, retry } = view;
  return (
    <div class="stack" aria-busy={stale}>
      {error !== undefined && (
        <div class="banner bad" role="alert">
          <span>{error}</span>
          <button type="button" onClick={retry}>
            Try again
          </button>
        </div>
      )}
      {data !== undefined
        ? children(data)
        : error === undefined && (
            <p class="empty loading" role="status">
              Loading…
            </p>
          )}
    </div>
  );
}

export function Heading({ title, sub, children }: Parent & { title: string; sub?: ComponentChildren }): VNode {
  useEffect(() => {
    document.title = `${title} · lbmp`;
  }, [title]);
  return (
    <div class="heading">
      <div>
        <h1>{title}</h1>
        {sub && <div class="sub">{sub}</div>}
      </div>
      <div class="controls">{children}</div>
    </div>
  );
}

export function Card({
  title,
  hint,
  controls,
  children,
}: Parent & { title: string; hint?: string; controls?: ComponentChildren }): VNode {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {hint && <span class="hint">{hint}</span>}
        <div class="controls">{controls}</div>
      </header>
      {children}
    </section>
  );
}

export function Stat({ label, value, children }: Parent & { label: string; value: ComponentChildren }): VNode {
  return (
    <div class="stat">
      <span class="hint">{label}</span>
      <strong>{value}</strong>
      <span class="hint">{children}</span>
    </div>
  );
}

export function Choice(props: {
  label: string;
  options: string[];
  value?: string;
  onChoose(value: string): void;
}): VNode {
  return (
    <label class="choice">
      {props.label}
      <select onChange={(event) => props.onChoose(event.currentTarget.value)}>
        {props.options.map((option) => (
          <option key={option} value={option} selected={option === props.value}>
            {option}
          </option>
        ))}
      </select>
    </label>
  );
}

/** A heading that begins with ">" is that of a column of figures. */
export type Column<Row> = [heading: string, cell: (row: Row, index: number) => ComponentChildren];

interface TableProps<Row> {
  rows: readonly Row[];
  columns: (Column<Row> | false)[];
  empty?: string;
  /** Long tables scroll within their card. */
  tall?: boolean;
  rowClass?: (row: Row) => string | false;
}

export function Table<Row>({ rows, columns, empty, tall, rowClass }: TableProps<Row>): VNode {
  if (rows.length === 0) return <Empty>{empty}</Empty>;
  const shown = columns.filter((column) => column !== false);
  const classOf = (heading: string): string | undefined => (heading.startsWith('>') ? 'figure' : undefined);
  return (
    <div class={tall ? 'scroll tall' : 'scroll'}>
      <table>
        <thead>
          <tr>
            {shown.map(([heading], c) => (
              <th key={c} scope="col" class={classOf(heading)}>
                {heading.replace(/^>/, '')}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, r) => (
            <tr key={r} class={rowClass?.(row) || undefined}>
              {shown.map(([heading, cell], c) => (
                <td key={c} class={classOf(heading)}>
                  {cell(row, r)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A figure, or a dash where there is none. Zeros are faint, so that the rest stand out. */
export function cell(value: number | null | undefined, decimals = 2): VNode {
  const text = value === undefined || value === null ? '–' : figure(value, decimals);
  return <span class={/[1-9]/.test(text) ? undefined : 'faint'}>{text}</span>;
}

export function Notices({ lines }: { lines: string[] }): VNode | null {
  if (lines.length === 0) return null;
  return (
    <details class="banner warn" open={lines.length <= 2}>
      <summary>{lines.length === 1 ? '1 notice' : `${lines.length} notices`}</summary>
      <ul>
        {lines.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </details>
  );
}

export function dateRange(dates: string[]): string {
  return dates.length === 1 ? dates[0] : `${dates[0]} to ${dates.at(-1)}`;
}

export function longDate(date: string): string {
  return new Date(date).toLocaleDateString('en-US', { dateStyle: 'full', timeZone: 'UTC' });
}
