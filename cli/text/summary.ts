import { sum } from '../../market/numbers.js';
import { amount, dollars } from '../../market/words.js';
import type { Manifest } from '../../record/run-record.js';
import type { RunSummary } from '../../runs/summary.js';
import { count, dateRange, shortPath } from '../../runs/words.js';
import { commandLine, paragraphs, table } from './format.js';
import { disturbancesText } from './trouble.js';

const ZONES_SHOWN = 30;
const FACILITIES_SHOWN = 6;

function percent(share: number): string {
  return `${amount(100 * share, 2)}%`;
}

function andMore(items: unknown[], shown: number, file: string): string {
  return items.length > shown ? `\n  and ${items.length - shown} more in ${file}` : '';
}

/** As short as names one interval: the clock alone in a run of one ordinary day. */
function moment(iso: string, { days }: RunSummary): string {
  if (days.some(({ hours }) => hours > 24)) return iso;
  return iso.slice(days.length === 1 ? 11 : 0, 19).replace(/:00$/, '');
}

function prices(summary: RunSummary): string {
  const rows = summary.zones
    .slice(0, ZONES_SHOWN)
    .map(({ zone, dayAhead, realTime, lowest, highest, highestAt }) => [
      zone,
      ...[dayAhead, realTime, lowest, highest].map((price) => amount(price, 2)),
      moment(highestAt, summary),
    ]);
  const header = ['Zone', 'Day-ahead mean', 'Real-time mean', 'Lowest', 'Highest', 'at'];
  return `Prices, $/MWh\n${table('lrrrrl', [header, ...rows])}${andMore(summary.zones, ZONES_SHOWN, 'prices-rt.csv')}`;
}

function costs({ days }: RunSummary, targetGap: number): string {
  const rows = days.map((day) => [
    day.date,
    dollars(day.dayAheadCost),
    percent(day.dayAheadGap),
    dollars(day.realTimeCost),
    amount(day.loadMwh),
    amount(day.shedMwh, day.shedMwh > 0 ? 2 : 0),
  ]);
  const header = ['Day', 'Day-ahead', `Gap (target ${percent(targetGap)})`, 'Real time', 'Load, MWh', 'Shed, MWh'];
  return `Production cost\n${table('lrrrrr', [header, ...rows])}`;
}

function congestion({ congestion: all }: RunSummary): string {
  if (all.length === 0) return 'Congestion\n  None: no limit had a shadow price.';
  const rows = all
    .slice(0, FACILITIES_SHOWN)
    .map(({ facility, hours, highestShadowPrice }) => [
      facility,
      amount(hours.dayAhead, 1),
      amount(hours.realTime, 1),
      dollars(highestShadowPrice, 2),
    ]);
  const header = ['Limit', 'Day-ahead hours', 'Real-time hours', 'Highest shadow price'];
  return `Congestion\n${table('lrrr', [header, ...rows])}${andMore(all, FACILITIES_SHOWN, 'constraints-rt.csv and constraints-da.csv')}`;
}

function money({ money: charges }: RunSummary): string {
  const total = (side: 'inCents' | 'outCents'): number => sum(charges.map((charge) => charge[side]));
  const rows = [
    ...charges.toSorted((a, b) => b.inCents + b.outCents - a.inCents - a.outCents),
    { charge: 'Total', inCents: total('inCents'), outCents: total('outCents') },
  ]
    .filter(({ inCents, outCents }) => inCents + outCents > 0)
    .map(({ charge, inCents, outCents }) => [charge, dollars(inCents / 100, 2), dollars(outCents / 100, 2)]);
  return `Money\n${table('lrr', [['Charge', 'Collected', 'Paid out'], ...rows])}`;
}

function notices({ notices: all }: RunSummary): string | undefined {
  const lines = all.map((notice) => {
    const market = notice.market === 'dayAhead' ? 'day-ahead' : 'in real time';
    return `  ${notice.kind} ${market}, ${count(notice.count, 'time')}. First ${notice.first}`;
  });
  return all.length === 0 ? undefined : `Notices\n${lines.join('\n')}`;
}

function nextSteps({ run }: Manifest, summary: RunSummary): string {
  const [peak] = summary.zones.toSorted((a, b) => b.highest - a.highest);
  const rows = [
    ...(peak
      ? [[commandLine(`history ${run} ${moment(peak.highestAt, summary)}`), 'the steps behind the highest price']]
      : []),
    [commandLine(`history ${run}`), 'every interval, a line each'],
    [commandLine('run --help'), 'more days, another tariff, your own case'],
  ];
  return `Try next\n${table('ll', rows)}`;
}

export function summaryText(manifest: Manifest, summary: RunSummary, out: string): string {
  const { days } = summary;
  const total = (field: 'hours' | 'rtcRuns' | 'intervals'): number => sum(days.map((day) => day[field]));
  const heading = [
    `${manifest.caseName}, ${dateRange(days.map(({ date }) => date))}, under the ${manifest.settings.tariff} tariff`,
    `${count(total('hours'), 'day-ahead hour')}, ${count(total('rtcRuns'), 'RTC run')}, ${count(total('intervals'), 'RTD run')}`,
  ];
  return paragraphs(
    heading.join('\n'),
    prices(summary),
    costs(summary, manifest.settings.dayAhead.gap),
    congestion(summary),
    money(summary),
    notices(summary),
    disturbancesText(days),
    `Results of run ${manifest.run} are in ${shortPath(out)}: prices, schedules, constraints, the ledger and invoices.`,
    nextSteps(manifest, summary),
  );
}
