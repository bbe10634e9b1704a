import type { ProxyBus } from '../case/system.js';
import type { Edition } from '../editions.js';
import { sumOf } from '../numbers.js';
import { locationPrice, priceSetTo } from '../pricing/lbmp.js';
import type { LocationPrice, ProxyConstraint } from '../results/clearing.js';
import { type Direction, type Formula, PROXY_RULES, type ProxyRule, type Source } from './proxy-rules.js';
import { schedulingOf } from './transactions.js';

/** What one run found at one proxy bus. */
export interface ProxyOutcome {
  price: LocationPrice;
  constraints: Omit<ProxyConstraint, 'proxy'>[];
}

export interface ProxyRuns {
  rtd: ProxyOutcome;
  /** Absent at the start of a run, before any RTC has scheduled the interval. */
  rtc15?: ProxyOutcome;
  rolling?: ProxyOutcome;
  scucLbmp: number;
}

function has(run: ProxyOutcome | undefined, kind: ProxyConstraint['kind'], direction?: Direction): boolean {
  return !!run?.constraints.some(
    (c) => c.kind === kind && (!direction || c.congestion < 0 === (direction === 'import')),
  );
}

function applies(rule: ProxyRule, runs: ProxyRuns): boolean {
  const scheduling = rule.scheduling === 'dynamic' ? runs.rtd : runs.rolling;
  if (rule.when === 'never') {
    const watched = rule.scheduling === 'cts' ? [runs.rolling] : [runs.rtc15, runs.rolling, runs.rtd];
    return watched.every((run) => !run?.constraints.length);
  }
  return rule.kinds.some((kind) => {
    const [early, late] = [has(runs.rtc15, kind, rule.direction), has(scheduling, kind, rule.direction)];
    return { 'scheduling-only': late && !early, both: late && early, rtc15: early, scheduling: late, never: false }[
      rule.when
    ];
  });
}

/** 17.1.6.3 and 17.1.6.4 override 17.1.6.2, and count a CTS bus as variably scheduled. Of several, the highest holds. */
export function ruleFor(
  proxy: Pick<ProxyBus, 'scheduling' | 'nonCompetitive' | 'designatedScheduledLine'>,
  runs: ProxyRuns,
): ProxyRule | undefined {
  const listed = {
    general: true,
    'non-competitive': proxy.nonCompetitive,
    'scheduled-line': proxy.designatedScheduledLine,
  };
  const matching = PROXY_RULES.filter((rule) => {
    const scheduling = rule.table !== 'general' && proxy.scheduling === 'cts' ? 'variable' : proxy.scheduling;
    return listed[rule.table] && rule.scheduling === scheduling && applies(rule, runs);
  });
  return matching.findLast(({ table }) => table !== 'general') ?? matching.at(-1);
}

/** On a tie the earlier term stands, so zero is chosen only when no run's own price is (17.1.6.5). */
function evaluate(formula: Formula, priceOf: (source: Source) => LocationPrice): LocationPrice {
  if (typeof formula === 'string') return priceOf(formula);
  const sign = 'max' in formula ? 1 : -1;
  const terms = ('max' in formula ? formula.max : formula.min).map((term) => evaluate(term, priceOf));
  return terms.reduce((best, term) => (sign * term.lbmp > sign * best.lbmp ? term : best));
}

function ruleName(edition: Edition, rule: ProxyRule | undefined): string {
  if (edition.proxyPricing === 'section-I.E')
    return `${edition.name} ${rule?.table === 'non-competitive' ? 'I.E.2' : 'I.E.1'}`;
  return rule
    ? `${edition.name} ${rule.section} rule ${rule.number}`
    : `${edition.name} 17.1.6 no rule applies: RTD LBMP`;
}

/** The real-time LBMP of a proxy bus. Section I.E of the 2003 text is the hourly rules with no Scheduled Lines. */
export function proxyPrice(
  proxy: ProxyBus,
  edition: Edition,
  runs: ProxyRuns,
  constraintFactor: number,
): LocationPrice {
  if (edition.proxyPricing === 'dispatch') return runs.rtd.price;
  const scheduling = schedulingOf(proxy, edition);
  const designatedScheduledLine = proxy.designatedScheduledLine && edition.proxyPricing === 'rules-1-52';
  const rule = ruleFor({ ...proxy, scheduling, designatedScheduledLine }, runs);
  const name = ruleName(edition, rule);
  const constraintPart = (run: ProxyOutcome | undefined): number =>
    sumOf(run?.constraints ?? [], ({ congestion }) => congestion);
  const rtdPlus = (more: number): LocationPrice =>
    locationPrice(runs.rtd.price.energy, runs.rtd.price.losses, runs.rtd.price.congestion + more, name);
  // 17.1.6.5: at zero or the day-ahead price, energy and losses are those of the run that set the schedule.
  const scheduler = (
    { hourly: runs.rtc15, variable: runs.rolling, cts: runs.rolling, dynamic: runs.rtd }[scheduling] ?? runs.rtd
  ).price;

  const priceOf = (source: Source): LocationPrice => {
    if (source === 'zero' || source === 'scuc')
      return priceSetTo(source === 'zero' ? 0 : runs.scucLbmp, scheduler.energy, scheduler.losses, name);
    if (source === 'unconstrained-rtd') return rtdPlus(-constraintPart(runs.rtd));
    if (source === 'rtd-plus-constraint') return rtdPlus(constraintFactor * constraintPart(runs.rolling));
    return { ...(runs[source] ?? runs.rtd).price, rule: name };
  };
  return evaluate(rule?.price ?? 'rtd', priceOf);
}
