import type { ProxyBus } from '../case/system.js';
import type { ProxyConstraint } from '../results/clearing.js';

/** A price that a rule can name. */
export type Source = 'rtd' | 'unconstrained-rtd' | 'rtc15' | 'rolling' | 'scuc' | 'zero' | 'rtd-plus-constraint';
export type Formula = Source | { max: Formula[] } | { min: Formula[] };
export type Direction = 'import' | 'export';
type Kind = ProxyConstraint['kind'];

export interface ProxyRule {
  number: number;
  section: string;
  table: 'general' | 'non-competitive' | 'scheduled-line';
  scheduling: ProxyBus['scheduling'];
  /**
   * Which runs have the constraint. The scheduling run is RTD at a dynamic bus and the Rolling RTC at a variable one.
   * 'scheduling-only' means it and not RTC15; 'scheduling' means it whatever RTC15 had.
   */
  when: 'never' | 'scheduling-only' | 'both' | 'rtc15' | 'scheduling';
  kinds: Kind[];
  direction?: Direction;
  price: Formula;
}

const ANY: Kind[] = ['interface-atc', 'interface-ramp', 'nyca-ramp'];
const INTERFACE: Kind[] = ['interface-atc', 'interface-ramp'];
const ATC: Kind[] = ['interface-atc'];
const NYCA: Kind[] = ['nyca-ramp'];

type Row = [number: number, when: ProxyRule['when'], kinds: Kind[], importPrice: Formula, exportPrice?: Formula];

/** A row with two prices stands for two rules: the import, and under the next number the export. */
function table(
  section: string,
  name: ProxyRule['table'],
  scheduling: ProxyRule['scheduling'],
  rows: Row[],
): ProxyRule[] {
  return rows.flatMap(([number, when, kinds, importPrice, exportPrice]): ProxyRule[] => {
    const rule = { section, table: name, scheduling, when, kinds };
    if (!exportPrice) return [{ ...rule, number, price: importPrice }];
    return [
      { ...rule, number, direction: 'import', price: importPrice },
      { ...rule, number: number + 1, direction: 'export', price: exportPrice },
    ];
  });
}

/** The import and export prices of 17.1.6.3 and 17.1.6.4: the constrained runs' prices, bounded by a competitive one. */
function bounded(constrained: Source[], competitive: Source): [Formula, Formula] {
  return [
    { max: [...constrained, { min: [competitive, 'zero'] }] },
    { min: [...constrained, { max: [competitive, 'scuc'] }] },
  ];
}

function specialRows(first: number, own: Kind[], run: Source, competitive: Source): Row[] {
  return [
    [first, 'scheduling-only', own, ...bounded([run], competitive)],
    [first + 2, 'scheduling-only', NYCA, ...bounded([run], competitive)],
    [first + 4, 'both', own, ...bounded(['rtc15', run], competitive)],
    [first + 6, 'both', NYCA, ...bounded(['rtc15', run], competitive)],
  ];
}

/** Rules 1 to 52 of 17.1.6. */
export const PROXY_RULES: ProxyRule[] = [
  ...table('17.1.6.2.1', 'general', 'dynamic', [
    [1, 'never', ANY, 'rtd'],
    [2, 'scheduling-only', ANY, 'rtd', 'rtd'],
    [4, 'both', ANY, { max: ['rtc15', 'rtd'] }, { min: ['rtc15', 'rtd'] }],
  ]),
  ...table('17.1.6.2.2', 'general', 'variable', [
    [6, 'never', ANY, 'rtd'],
    [7, 'scheduling-only', ANY, 'rolling', 'rolling'],
    [9, 'both', ANY, { max: ['rtc15', 'rolling'] }, { min: ['rtc15', 'rolling'] }],
  ]),
  ...table('17.1.6.2.3', 'general', 'hourly', [
    [11, 'never', ANY, 'rtd'],
    [12, 'rtc15', ANY, 'rtc15', 'rtc15'],
  ]),
  ...table('17.1.6.3.1', 'non-competitive', 'dynamic', specialRows(14, INTERFACE, 'rtd', 'unconstrained-rtd')),
  ...table('17.1.6.3.2', 'non-competitive', 'variable', specialRows(22, INTERFACE, 'rolling', 'rtd')),
  ...table('17.1.6.3.3', 'non-competitive', 'hourly', [[30, 'rtc15', INTERFACE, ...bounded(['rtc15'], 'rtd')]]),
  ...table('17.1.6.4.1', 'scheduled-line', 'dynamic', specialRows(32, ATC, 'rtd', 'unconstrained-rtd')),
  ...table('17.1.6.4.2', 'scheduled-line', 'variable', specialRows(40, ATC, 'rolling', 'rtd')),
  ...table('17.1.6.4.3', 'scheduled-line', 'hourly', [[48, 'rtc15', ATC, ...bounded(['rtc15'], 'rtd')]]),
  ...table('17.1.6.2.4', 'general', 'cts', [
    [50, 'never', ANY, 'rtd'],
    [51, 'scheduling', ANY, 'rtd-plus-constraint', 'rtd-plus-constraint'],
  ]),
];
