import { FIVE_MINUTES } from '../../../market/calendar/time.js';
import { settleDay } from '../../../market/settlement/billing/settle-day.js';
import { correctedDay } from '../../../record/settlement/versions.js';
import { drawsFrom } from './draws.js';

// A unit that disobeys moves prices and others' commitments, and may gain or lose by that: no settlement rule can
// promise otherwise. So the comparison is at the posted prices and commitments. Straying within the tolerance, just
// before a trip, or around an irregular interval is not disobedience, and is the same on both sides.

const SIDE_PAYMENTS = /-guarantee$|^margin-assurance$|^reliability-claim$|^demand-reduction$/;
/** Each hour of margin assurance, and each guarantee, is rounded on its own. */
const ROUNDING_CENTS = 30;

function sidePaymentCents(day, g) {
  const { id } = day.system.generators[g];
  const own = settleDay(day).lines.filter(({ item, charge }) => item === id && SIDE_PAYMENTS.test(charge));
  return own.flatMap(({ cents }) => cents).reduce((a, b) => a + b, 0);
}

function withUnit(day, g, change) {
  const intervals = day.intervals.map((interval, i) => {
    const unit = interval.units[g];
    return { ...interval, units: interval.units.with(g, { ...unit, ...change(unit, i) }) };
  });
  return { ...day, intervals };
}

/** Whether a meter reading in an interval would ignore the unit's instruction. */
function ignores({ system, intervals }, g, i, mw) {
  const { basePointMw, signalMw, obedientMw, regulationMw } = intervals[i].units[g];
  const aims = obedientMw === undefined ? [basePointMw, signalMw] : [obedientMw];
  const toleranceMw = 0.03 * system.generators[g].normalUpperMw + regulationMw;
  const trips = intervals.slice(i, i + 3).some(({ units }) => units[g].upperLimitMw < aims[0]);
  const isRegular = intervals
    .slice(Math.max(i - 1, 0), i + 1)
    .every((one) => !one.cam && one.end - one.start === FIVE_MINUTES);
  if (obedientMw === undefined && !isRegular) return false;
  return mw > Math.max(...aims) + toleranceMw || (!trips && mw < Math.min(...aims) - toleranceMw);
}

/** The day with the unit at the base point that following would have given it, wherever it ignored that. */
function obeying(day, g) {
  return withUnit(day, g, ({ actualMw, basePointMw, obedientMw = basePointMw }, i) =>
    ignores(day, g, i, actualMw) ? { actualMw: obedientMw } : {},
  );
}

/** The unit as it was metered, and then holding some level through some hours or all day. */
function waysToDisobey(day, g, { one, whole }) {
  const { normalUpperMw } = day.system.generators[g];
  const holding = (mw, from, to) =>
    withUnit(day, g, (_, i) => (from <= i && i < to && ignores(day, g, i, mw) ? { actualMw: mw } : {}));
  const [mw, from] = [normalUpperMw * one(0, 0.3, 0.7, 1), whole(0, 250)];
  const allDayMw = normalUpperMw * one(0, 0, 0.5, 1);
  return [
    ['as metered', day],
    [`at ${mw} MW from interval ${from}`, holding(mw, from, from + whole(3, 100))],
    [`at ${allDayMw} MW all day`, holding(allDayMw, 0, Infinity)],
  ];
}

/** What each unit of a posted day gains in side payments by ignoring its base points, in sentences. */
export function gainsFromDisobeying(day, seed = 'disobedience') {
  const draw = drawsFrom(seed);
  return day.system.generators.flatMap(({ id }, g) =>
    waysToDisobey(day, g, draw).flatMap(([how, way]) => {
      const ignored = way.intervals.some(({ units }, i) => ignores(way, g, i, units[g].actualMw));
      const cents = ignored ? sidePaymentCents(way, g) : 0;
      const obedientCents = cents > 0 ? sidePaymentCents(obeying(way, g), g) : 0;
      return cents > obedientCents + ROUNDING_CENTS
        ? `${id} ${how} gets $${cents / 100}, not $${obedientCents / 100}`
        : [];
    }),
  );
}

export const BILL_LAWS = {
  'nobody earns more in side payments by ignoring an instruction': async (_, [{ record, date, index }]) =>
    index.settlement?.posted ? gainsFromDisobeying(await correctedDay(record, date, [])) : [],
};
