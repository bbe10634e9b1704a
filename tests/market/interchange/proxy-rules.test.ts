import { describe, expect, it } from 'vitest';
import { EDITIONS } from '../../../market/editions.js';
import { proxyPrice } from '../../../market/interchange/proxy-prices.js';
import { border } from '../../support/cases.js';

const KINDS = { A: 'interface-atc', R: 'interface-ramp', N: 'nyca-ramp' };
const TABLES = { general: {}, nc: { nonCompetitive: true }, line: { designatedScheduledLine: true } };

/** A run with energy 28 and losses −1. Each constraint named takes $8 off for imports, or adds $8 for exports. */
function outcome(lbmp, letters = '', sign = -1, energy = 28) {
  const constraints = [...letters].map((letter) => ({ kind: KINDS[letter], congestion: 8 * sign }));
  return { price: { lbmp, energy, losses: -1, congestion: lbmp - energy + 1, rule: 'solve' }, constraints };
}

/** `bound` gives the constraints of RTC15, the Rolling RTC and RTD; `prices` theirs and then SCUC's. */
function priced(table, scheduling, bound, sign, prices, edition = '2013') {
  const [rtc15, rolling, rtd] = bound.split('/').map((letters, k) => outcome(prices[k], letters, sign));
  const { proxy } = border('P', { scheduling, ...TABLES[table] });
  return proxyPrice(proxy, EDITIONS[edition], { rtc15, rolling, rtd, scucLbmp: prices[3] }, 0.5);
}

const [IN, OUT] = [-1, 1];

// Number, table, scheduling, constraints, direction, then pairs of [RTC15, Rolling, RTD, SCUC] and the text's result.
// biome-ignore format: a table
const GENERAL = [
  [1, 'general', 'dynamic', '//', IN, [10, 20, 30, 40], 30],
  [2, 'general', 'dynamic', '//A', IN, [50, 20, 30, 40], 30],
  [3, 'general', 'dynamic', '//N', OUT, [10, 20, 30, 40], 30],
  [4, 'general', 'dynamic', 'A//A', IN, [50, 60, 30, 40], 50, [10, 60, 30, 40], 30],
  [5, 'general', 'dynamic', 'R//R', OUT, [10, 5, 30, 40], 10, [50, 5, 30, 40], 30],
  [6, 'general', 'variable', '//', IN, [10, 20, 30, 40], 30],
  [7, 'general', 'variable', '/A/', IN, [50, 20, 30, 40], 20],
  [8, 'general', 'variable', '/R/', OUT, [10, 20, 30, 40], 20],
  [9, 'general', 'variable', 'N/N/', IN, [25, 20, 30, 40], 25, [10, 20, 30, 40], 20],
  [10, 'general', 'variable', 'A/A/', OUT, [50, 60, 30, 40], 50, [70, 60, 30, 40], 60],
  [11, 'general', 'hourly', '//', IN, [10, 20, 30, 40], 30],
  [12, 'general', 'hourly', 'A//', IN, [-35, 20, 30, 40], -35],
  [13, 'general', 'hourly', 'N//', OUT, [900, 20, 30, 40], 900],
  [30, 'nc', 'hourly', 'R//', IN, [-35, 20, 25, 40], 0, [-35, 20, -5, 40], -5, [12, 20, 25, 40], 12],
  [31, 'nc', 'hourly', 'A//', OUT, [900, 20, 60, 75], 75, [900, 20, 80, 75], 80, [70, 20, 60, 75], 70],
  [48, 'line', 'hourly', 'A//', IN, [-35, 20, 25, 40], 0, [-35, 20, -5, 40], -5, [12, 20, 25, 40], 12],
  [49, 'line', 'hourly', 'A//', OUT, [900, 20, 60, 75], 75, [900, 20, 80, 75], 80, [70, 20, 60, 75], 70],
  [50, 'general', 'cts', 'A//', IN, [10, 20, 30, 40], 30],
  [51, 'general', 'cts', '/A/', IN, [10, 20, 30, 40], 26],
  [52, 'general', 'cts', '/R/', OUT, [10, 20, 30, 40], 34],
];

// The four eight-rule tables have the same prices. Unconstrained RTD is RTD's price with its $8 taken back.
// biome-ignore format: a table
const SPECIAL = {
  dynamic: {
    alone: [[[50, 9, -3, 40], 0, [50, 9, -20, 40], -12, [50, 9, 5, 40], 5], [[1, 9, 60, 40], 52, [1, 9, 60, 55], 55, [1, 9, 60, 70], 60]],
    both: [[[7, 9, 5, 40], 7, [-30, 9, -3, 40], 0, [-30, 9, -20, 40], -12, [2, 9, 5, 40], 5], [[45, 9, 60, 40], 45, [90, 9, 60, 40], 52, [90, 9, 60, 55], 55, [90, 9, 60, 70], 60]],
  },
  variable: {
    alone: [[[50, -9, 30, 40], 0, [50, -9, -4, 40], -4, [50, 9, 30, 40], 9], [[1, 90, 60, 40], 60, [1, 90, 60, 75], 75, [1, 50, 60, 75], 50]],
    both: [[[12, 9, 30, 40], 12, [-20, 9, 30, 40], 9, [-20, -9, 30, 40], 0, [-20, -9, -4, 40], -4], [[45, 50, 60, 75], 45, [95, 50, 60, 75], 50, [95, 90, 60, 75], 75, [95, 90, 60, 40], 60]],
  },
};

function eightRules(first, table, scheduling, own) {
  const late = (letter) => (scheduling === 'dynamic' ? `//${letter}` : `/${letter}/`);
  const rows = [
    [late(own), 'alone'],
    [late('N'), 'alone'],
    [own + late(own), 'both'],
    [`N${late('N')}`, 'both'],
  ];
  return rows.flatMap(([bound, when], row) =>
    [IN, OUT].map((sign, k) => [first + 2 * row + k, table, scheduling, bound, sign, ...SPECIAL[scheduling][when][k]]),
  );
}

const RULES = [
  ...GENERAL,
  ...eightRules(14, 'nc', 'dynamic', 'R'),
  ...eightRules(22, 'nc', 'variable', 'R'),
  ...eightRules(32, 'line', 'dynamic', 'A'),
  ...eightRules(40, 'line', 'variable', 'A'),
].sort((a, b) => a[0] - b[0]);

const numberOf = ({ rule }) => Number(/rule (\d+)$/.exec(rule)?.[1]) || undefined;

describe('the 52 rules of 17.1.6', () => {
  it('are all listed here', () => {
    expect(RULES.map(([number]) => number)).toEqual(Array.from({ length: 52 }, (_, k) => k + 1));
  });

  it.each(RULES)('rule %d: %s, %s, constrained %s', (number, table, scheduling, bound, sign, ...cases) => {
    for (let k = 0; k < cases.length; k += 2) {
      const price = priced(table, scheduling, bound, sign, cases[k]);
      expect([numberOf(price), price.lbmp]).toEqual([number, cases[k + 1]]);
      expect(price.energy + price.losses + price.congestion).toBe(price.lbmp);
    }
  });
});

describe('every combination of designation and constraints', () => {
  const SUBSETS = ['', 'A', 'R', 'N', 'AR', 'AN', 'RN', 'ARN'];
  const shares = (a, b) => [...a].some((letter) => b.includes(letter));

  /** The import rule, by a reading that shares nothing with the table: the last row that fits, special tables first. */
  function expected({ nc, line }, scheduling, early, rolling, rtd) {
    const late = scheduling === 'dynamic' ? rtd : rolling;
    const [same, fresh] = [true, false].map((both) => [...late].filter((letter) => early.includes(letter) === both));
    const special = (own, dynamic, variable, hourly) => {
      if (scheduling === 'hourly') return shares(early, own) ? hourly : undefined;
      const row = [shares(fresh, own), fresh.includes('N'), shares(same, own), same.includes('N')].lastIndexOf(true);
      return row < 0 ? undefined : (scheduling === 'dynamic' ? dynamic : variable) + 2 * row;
    };
    const overriding = (line && special('A', 32, 40, 48)) || (nc && special('AR', 14, 22, 30));
    if (overriding) return overriding;
    if (scheduling === 'cts') return rolling ? 51 : 50;
    const first = { dynamic: 1, variable: 6, hourly: 11 }[scheduling];
    if (!early && !rolling && !rtd) return first;
    if (scheduling === 'hourly') return early ? 12 : undefined;
    return same.length > 0 ? first + 3 : fresh.length > 0 ? first + 1 : undefined;
  }

  it.each(['hourly', 'variable', 'dynamic', 'cts'])('gives one answer at a %s bus', (scheduling) => {
    const wrong = [];
    const designations = [0, 1, 2, 3].map((bits) => ({ nc: !!(bits & 1), line: !!(bits & 2) }));
    const bounds = SUBSETS.flatMap((a) => SUBSETS.flatMap((b) => SUBSETS.map((c) => [a, b, c])));
    for (const { nc, line } of designations) {
      const { proxy } = border('P', { scheduling, nonCompetitive: nc, designatedScheduledLine: line });
      for (const [bound, sign] of bounds.flatMap((each) => [IN, OUT].map((direction) => [each, direction]))) {
        const [rtc15, rolling, rtd] = bound.map((letters, k) => outcome(10 * (k + 1), letters, sign));
        const price = proxyPrice(proxy, EDITIONS[2013], { rtc15, rolling, rtd, scucLbmp: 40 }, 0.5);
        const number = expected({ nc, line }, scheduling, ...bound);
        const wanted = number && sign === OUT && ![1, 6, 11, 50].includes(number) ? number + 1 : number;
        const saysSo = wanted || (price.lbmp === 30 && price.rule.includes('no rule applies'));
        if (numberOf(price) !== wanted || !saysSo) wrong.push({ nc, line, bound, sign, wanted, price });
      }
    }
    expect(wrong).toEqual([]);
  });
});

describe('the components of 17.1.6.5', () => {
  const { proxy } = border('P', { nonCompetitive: true });
  const price = (rtc15, rtdLbmp) =>
    proxyPrice(proxy, EDITIONS[2013], { rtc15, rtd: outcome(rtdLbmp, '', 0, 55), scucLbmp: 75 }, 0.5);

  it("take RTC15's energy and losses at zero", () => {
    expect(price(outcome(-35, 'A', IN), 25)).toMatchObject({ lbmp: 0, energy: 28, losses: -1, congestion: -27 });
  });

  it("take RTC15's energy and losses at the day-ahead price", () => {
    expect(price(outcome(900, 'A', OUT), 60)).toMatchObject({ lbmp: 75, energy: 28, losses: -1, congestion: 48 });
  });

  it("stay RTD's when the zero is RTD's own", () => {
    expect(price(outcome(-35, 'A', IN), 0)).toMatchObject({ lbmp: 0, energy: 55, congestion: -54 });
  });
});

describe('the older editions', () => {
  it.each([
    ['2003', 'general', 'variable', -35, '2003 I.E.1'],
    ['2003', 'line', 'hourly', -35, '2003 I.E.1'],
    ['2003', 'nc', 'dynamic', 0, '2003 I.E.2'],
    ['2001', 'nc', 'hourly', 25, 'solve'],
  ])('%s prices a %s %s bus at $%d', (edition, table, scheduling, lbmp, rule) => {
    expect(priced(table, scheduling, 'A//', IN, [-35, 20, 25, 40], edition)).toMatchObject({ lbmp, rule });
  });
});
