import { clockLabel } from '../../../market/calendar/time.js';
import { auditRun } from '../../../record/audit/run.js';
import { runDay, runDays } from '../direct-run.js';
import { BILL_LAWS } from './bill-laws.js';
import { leastCost, meritOrder } from './brute-force.js';
import { addRows, caseOf } from './draft.js';
import { drawsFrom } from './draws.js';

// Each law takes a draft and its run, and gives a sentence for each way in which the run breaks it.

const dayAheadOf = async (draft) => runDay(await caseOf(draft), { hours: 0 });

/** The first commitment is a plain optimum. Later ones start from it, so a tie there can change what they cost. */
const firstCommitment = ({ passes }) => passes['1A'].solved;

/** Losses are linearised to a tolerance, so two solves of one lossy case may differ by this share of its cost. */
const LOSS_SHARE = 0.002;

function costsMore(one, other) {
  const [{ bound }, { cost }] = [firstCommitment(one).solve, firstCommitment(other).solve];
  const hasLosses = firstCommitment(one).clearings.some(({ lossesMw }) => lossesMw > 0);
  return bound > cost + 0.05 + (hasLosses ? LOSS_SHARE : 1e-6) * Math.abs(cost) ? [`${bound} against ${cost}`] : [];
}

function reorderedAndRenamed(draft) {
  const { shuffled } = drawsFrom('order');
  const tables = Object.entries(draft.tables).map(([table, rows]) => [table, shuffled(rows)]);
  const text = JSON.stringify({ ...draft, tables: Object.fromEntries(tables) });
  return JSON.parse(text.replace(/\b(Unit|Bus|Line|Load|Deal)(\d+)\b/g, (_, kind, k) => `${99 - k} ${kind}`));
}

/** Mitigation's thresholds are left out of it, and a power of two keeps the arithmetic exact. */
function withPricesTimes(draft, times) {
  const scaled = structuredClone(draft);
  for (const row of Object.values(scaled.tables).flat())
    for (const key of Object.keys(row)) if (key.includes('usd') && row[key] !== undefined) row[key] *= times;
  const prices = { shortageCost: 4000, loadSheddingCost: 10_000, overgenerationCost: 1000 };
  for (const [key, price] of Object.entries(prices)) scaled.settings[`network.${key}`] = times * price;
  Object.assign(scaled.settings, { 'mitigation.enabled': false, 'dayAhead.bidPriceCap': times * 1000 });
  return scaled;
}

/** The tariff fixes two prices that no setting scales: a price taker's bid, and the steps within a margin. */
function hasFixedPrices({ settings, tables }) {
  const takesPrice = tables.transactions?.some((row) => row.transaction !== 'Bilateral' && !row.usd_per_mwh);
  return takesPrice || (settings.tariff === '2018' && !!tables.branches);
}

export const LAWS = {
  'the audit passes': async (_, [{ record }]) =>
    (await auditRun(record)).failures.map(
      ({ check, time, stage, subject, message }) => `${check}: ${time.slice(8, 16)} ${stage}, ${subject}: ${message}`,
    ),

  'flows converge': (_, days) =>
    days
      .flatMap(({ dayAhead, intervals }) => [dayAhead, ...intervals])
      .flatMap(({ notices }) => notices.filter(({ kind }) => kind === 'unsettled-flows'))
      .map(({ message }) => message),

  'a day that is foreseen and feasible sheds nothing': (draft, days) =>
    days
      .flatMap(({ intervals }) => (draft.foreseen ? intervals : []))
      .filter(({ shedMw }) => shedMw > 0.005)
      .map(({ start, shedMw }) => `${shedMw} MW at ${clockLabel(start)}`),

  'names and the order of rows change no cost': async (draft, [day]) => {
    const other = await dayAheadOf(reorderedAndRenamed(draft));
    return [...costsMore(day, other), ...costsMore(other, day)];
  },

  'one more optional unit never raises the optimum': async (draft, [day]) => {
    const richer = structuredClone(draft);
    addRows(richer, 'generators', { generator: 'Extra', bus: draft.tables.buses[0].bus, upper_mw: 40 });
    const offer = { min_gen_mw: 10, min_gen_usd_per_hour: 400, step_1_mw: 40, step_1_usd_per_mwh: 35 };
    addRows(richer, 'offers', { generator: 'Extra', ...offer });
    return costsMore(await dayAheadOf(richer), day);
  },

  'doubling every price doubles every LBMP': async (draft, [day]) => {
    if (hasFixedPrices(draft)) return [];
    const once = draft.tables['reference-levels'] ? await dayAheadOf(withPricesTimes(draft, 1)) : day;
    const twice = await dayAheadOf(withPricesTimes(draft, 2));
    const commitment = ({ dayAhead }) => dayAhead.hours.map(({ units }) => units.map(({ committed }) => !!committed));
    // Within the gap there can be two commitments, each with its own prices.
    if (`${commitment(once)}` !== `${commitment(twice)}`) return [];
    return once.dayAhead.hours.flatMap(({ start, prices, lossesMw }, t) =>
      prices.zones.flatMap(({ lbmp }, k) => {
        const doubled = twice.dayAhead.hours[t].prices.zones[k].lbmp;
        const tolerance = 0.001 + (lossesMw > 0 ? LOSS_SHARE * Math.abs(doubled) : 0);
        return Math.abs(doubled - 2 * lbmp) > tolerance ? `${lbmp} became ${doubled} at ${clockLabel(start)}` : [];
      }),
    );
  },

  'the smallest cases agree with brute force': (draft, [day]) => {
    if (!draft.isSmallest) return [];
    const { hours, lookAhead, solve } = day.dayAhead;
    const least = leastCost(draft, hours.length + lookAhead.length);
    const mispriced = hours.flatMap(({ start, units, prices }, t) => {
      const { price } = meritOrder(
        draft,
        units.map(({ committed }) => committed),
        t,
      );
      return prices.zones[0].lbmp === price ? [] : `${prices.zones[0].lbmp} at ${clockLabel(start)}, not ${price}`;
    });
    return [
      ...(Math.abs(solve.cost - least) > 1e-6 * least + 0.01 ? [`cost ${solve.cost}, not ${least}`] : []),
      ...mispriced,
    ];
  },

  ...BILL_LAWS,
};

/** Runs a draft and gives what it breaks, as [law, sentence]. A case that is refused throws. */
export async function faultsOf(draft, laws = Object.keys(LAWS)) {
  const kase = await caseOf(draft);
  const faults = [];
  try {
    const days = await runDays(kase, { days: draft.days, hours: draft.hours });
    for (const law of laws.filter((name) => name in LAWS))
      faults.push(...(await LAWS[law](draft, days)).map((sentence) => [law, sentence]));
  } catch (error) {
    faults.push(['every run ends', `${(error.cause ?? error).stack}`]);
  }
  return faults;
}
