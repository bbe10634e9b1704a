import { clockLabel } from '../../calendar/time.js';
import type { System } from '../../case/system.js';
import type { Clearing, Notice } from '../../results/clearing.js';
import type { Log } from '../findings.js';
import { NOTICEABLE_MW } from '../tolerances.js';

/** Each slack of a pass whose results are posted has a notice of its kind for its time. */
export function checkNotices(log: Log, market: string, system: System, clearing: Clearing, notices: Notice[]): void {
  const slacks: [Notice['kind'], string, number][] = [
    ['load-shed', 'system', Math.max(clearing.shedMw, clearing.curtailedLoadMw ?? 0)],
    ['overgeneration', 'system', clearing.overgenerationMw],
    ['flow-violation', 'interchange', clearing.interchangeExcessMw ?? 0],
    ['unsettled-flows', 'system', clearing.loosenedTimes ?? 0],
    ...clearing.constraints.map((c): [Notice['kind'], string, number] => ['flow-violation', c.facility, c.violationMw]),
    ...system.requirements.map(({ id }, r): [Notice['kind'], string, number] => [
      'reserve-shortage',
      id,
      clearing.requirements[r].shortMw,
    ]),
  ];
  const time = clockLabel(clearing.start);
  for (const [kind, subject, mw] of slacks) {
    const used = mw > NOTICEABLE_MW;
    const told = notices.some((notice) => notice.kind === kind && notice.message.includes(time));
    log.holds('slacks', subject, mw >= 0 && (!used || told), `${mw} MW of ${kind} has no notice`);
    if (used && told) log.slack(kind, market);
  }
}
