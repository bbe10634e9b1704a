import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { capitalized } from '../../market/explain/words.js';
import type { Params } from '../views/address.js';
import type { Posting } from '../views/interval.js';
import { Link } from './links.js';
import { Card, cell, Table } from './ui.js';

interface PostingProps {
  posting: Posting;
  /** The run, time and market. */
  moment: Params;
}

export function PriceTable({
  posting,
  moment,
  location,
  kind,
}: PostingProps & { location?: string; kind?: string }): VNode {
  return (
    <Card title="Prices" hint="Zones, then proxy buses. Choose one to explain it">
      <Table
        tall
        rows={posting.prices}
        rowClass={(price) => price.id === location && price.kind === kind && 'chosen'}
        columns={[
          [
            'Location',
            (price) => (
              <Link page="interval" params={{ ...moment, location: price.id, kind: price.kind }}>
                {price.id}
              </Link>
            ),
          ],
          ['>LBMP', ({ lbmp }) => <b>{cell(lbmp)}</b>],
          ['>Losses', ({ losses }) => cell(losses)],
          ['>Congestion', ({ congestion }) => cell(congestion)],
          !moment.market && ['>Day-ahead', ({ dayAhead }) => cell(dayAhead)],
          ['>Spin', ({ ancillary }) => cell(ancillary?.spinning)],
          ['>Reg.', ({ ancillary }) => cell(ancillary?.regulation)],
        ]}
      />
    </Card>
  );
}

export function UnitTable({ posting, moment }: PostingProps): VNode {
  const [filter, setFilter] = useState('');
  const moved = (unit: Posting['units'][0]): number => Math.abs(unit.mw - unit.dayAheadMw);
  const rows = posting.units
    .filter(({ id, fuel, status }) => `${id} ${fuel} ${status}`.toLowerCase().includes(filter.toLowerCase()))
    .sort((a, b) => Number(b.marginal) - Number(a.marginal) || moved(b) - moved(a) || b.mw - a.mw);
  const search = (
    <input
      type="search"
      placeholder="Name, fuel or status"
      aria-label="Filter units"
      onInput={(event) => setFilter(event.currentTarget.value)}
    />
  );
  return (
    <Card title="Units" hint="MW. Marginal units first" controls={search}>
      <Table
        tall
        rows={rows}
        empty="No unit matches."
        columns={[
          [
            'Unit',
            ({ id, marginal }) => (
              <>
                <Link page="interval" params={{ ...moment, unit: id }}>
                  {id}
                </Link>{' '}
                {marginal && <span class="mark marginal">marginal</span>}
              </>
            ),
          ],
          ['Status', ({ status }) => <span class="whole">{status.replaceAll('-', ' ')}</span>],
          ['>Day-ahead', ({ dayAheadMw }) => cell(dayAheadMw, 1)],
          !moment.market && ['>Base point', ({ mw }) => cell(mw, 1)],
          !moment.market && ['>Actual', ({ actualMw }) => cell(actualMw, 1)],
          ['>Reserves', ({ reservesMw }) => cell(reservesMw, 1)],
        ]}
      />
    </Card>
  );
}

export function TransactionTable({ posting, moment }: PostingProps): VNode {
  return (
    <Card title="Transactions" hint="MW">
      <Table
        tall
        rows={posting.transactions}
        empty="No transaction was bid for this time."
        rowClass={({ scheduledMw, actualMw }) => actualMw < scheduledMw && 'failed'}
        columns={[
          [
            'Transaction',
            ({ id }) => (
              <Link page="interval" params={{ ...moment, transaction: id }}>
                {id}
              </Link>
            ),
          ],
          ['Path', ({ path }) => path],
          ['>Bid', ({ bidMw }) => cell(bidMw, 0)],
          ['>Scheduled', ({ scheduledMw }) => cell(scheduledMw, 0)],
          !moment.market && ['>Flowed', ({ actualMw }) => cell(actualMw, 0)],
        ]}
      />
    </Card>
  );
}

export function Passes({ passes, groups }: Posting['passes']): VNode {
  return (
    <Card title="Passes side by side" hint="A figure that differs from the pass before is marked">
      <div class="scroll tall">
        <table>
          <thead>
            <tr>
              <th scope="col">Pass</th>
              {passes.map((pass) => (
                <th key={pass} scope="col" class="figure">
                  {capitalized(pass)}
                </th>
              ))}
            </tr>
          </thead>
          {groups.map(({ title, rows }) => (
            <tbody key={title}>
              <tr class="group">
                <th scope="rowgroup" colSpan={passes.length + 1}>
                  {title}
                </th>
              </tr>
              {rows.map(({ name, values }, r) => (
                <tr key={r}>
                  <td>{name}</td>
                  {values.map((value, k) => (
                    <td key={k} class={k > 0 && Math.abs(value - values[k - 1]) >= 0.005 ? 'figure changed' : 'figure'}>
                      {cell(value)}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          ))}
        </table>
      </div>
    </Card>
  );
}
