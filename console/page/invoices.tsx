import type { ComponentChildren, VNode } from 'preact';
import type { BillPart } from '../../market/explain/bill.js';
import type { Params } from '../views/address.js';
import type { BillView, InvoicesView, VersionShown } from '../views/bills.js';
import { useView } from './data.js';
import { Notes, Parts } from './explanation.js';
import { Link } from './links.js';
import { Card, type Column, cell, dateRange, Empty, Heading, Loaded, Table } from './ui.js';

type Account = InvoicesView['months'][0]['accounts'][0];

function versionText({ version, latest, reason }: VersionShown): string {
  return `settlement version ${version}${version < latest ? ` of ${latest}` : ''}${reason ? `: ${reason}` : ''}`;
}

export function InvoicesPage({ run }: { run: string }): VNode {
  return (
    <>
      <Heading title="Invoices" sub="In dollars. Positive is paid to the account, and negative is charged to it." />
      <Loaded view={useView('invoices', { run })}>
        {({ groups, months, ...shown }) =>
          months.length === 0 ? (
            <Empty>No day has been settled yet, so there are no invoices.</Empty>
          ) : (
            months.map(({ month, dates, partMonth, accounts }) => (
              <Card
                key={month}
                title={month}
                hint={`${dateRange(dates)}${partMonth ? ', a part month' : ''} · ${versionText(shown)}`}
              >
                <Table
                  rows={accounts}
                  empty="Nothing was bought or sold."
                  columns={[
                    [
                      'Account',
                      ({ account }) => (
                        <Link page="bill" params={{ run, account, period: month }} class="strong">
                          {account}
                        </Link>
                      ),
                    ],
                    ...groups.map((group, k): Column<Account> => [`>${group}`, ({ byGroup }) => cell(byGroup[k])]),
                    ['>Total', ({ total }) => <b>{cell(total)}</b>],
                  ]}
                />
              </Card>
            ))
          )
        }
      </Loaded>
    </>
  );
}

/** The way down from the invoice: the line, its day and its hour. */
function Trail({ run, bill: { account, period, charge, item } }: { run: string; bill: BillView }): VNode {
  const line = { run, account, charge, item };
  const steps: ([string, Params] | false)[] = [
    [`Invoice for ${period.slice(0, 7)}`, { run, account, period: period.slice(0, 7) }],
    charge !== undefined && [[charge, item].filter(Boolean).join(', '), { ...line, period: period.slice(0, 7) }],
    period.length > 7 && [period.slice(0, 10), { ...line, period: period.slice(0, 10) }],
    period.length > 10 && [`Hour from ${period.slice(11, 16)}`, { ...line, period }],
  ];
  return (
    <nav class="trail" aria-label="Within the invoice">
      <Link page="invoices" params={{ run }}>
        Invoices
      </Link>
      {steps
        .filter((step) => step !== false)
        .map(([text, params], k, all) => (
          <Link key={text} page="bill" params={params} current={k === all.length - 1}>
            {text}
          </Link>
        ))}
    </nav>
  );
}

function Bill({ run, bill }: { run: string; bill: BillView }): VNode {
  const label = ({ label: text, opens, priced }: BillPart): ComponentChildren => {
    if (opens)
      return (
        <Link page="bill" params={{ run, ...opens }}>
          {text}
        </Link>
      );
    if (!priced) return text;
    const market = priced.market === 'day-ahead' ? priced.market : undefined;
    return (
      <Link page="interval" params={{ run, time: priced.time, market, ...bill.pricedAt }}>
        {text}
      </Link>
    );
  };
  return (
    <>
      <Heading title={bill.account} sub={<Trail run={run} bill={bill} />} />
      <Card
        title={bill.charge === undefined ? 'Invoice' : 'Why this amount'}
        hint={`Positive is paid to the account · ${versionText(bill)}`}
      >
        <p class="summary">{bill.summary}</p>
        <div class="wide">
          <Parts explanation={bill} label={label} />
        </div>
        <Notes notes={bill.notes} />
      </Card>
    </>
  );
}

export function BillPage({ run, params }: { run: string; params: Params }): VNode {
  return <Loaded view={useView('bill', params)}>{(bill) => <Bill run={run} bill={bill} />}</Loaded>;
}
