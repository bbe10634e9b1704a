import { clockLabel } from '../calendar/time.js';
import type { System } from '../case/system.js';
import type { Problem } from '../model/problem.js';
import { outagesOf } from '../network/contingencies.js';
import type { Clearing, Notice, SolveReport } from '../results/clearing.js';

const NOTICEABLE_MW = 0.005;
const NAMES_SHOWN = 5;

/** Every slack that a clearing used, its tolerances included. */
export function slackNotices(system: System, clearing: Clearing): Notice[] {
  const notices: Notice[] = [];
  const note = (kind: Notice['kind'], mw: number, what: string): void => {
    if (mw > NOTICEABLE_MW)
      notices.push({ kind, message: `${clockLabel(clearing.start)}: ${mw.toFixed(2)} MW ${what}` });
  };
  note('load-shed', clearing.shedMw, 'of load could not be served.');
  note('load-shed', clearing.curtailedLoadMw ?? 0, 'of load was curtailed to relieve an overload.');
  note('overgeneration', clearing.overgenerationMw, 'of output could not be absorbed.');
  for (const { facility, contingency, violationMw } of clearing.constraints) {
    note('flow-violation', violationMw, `over the limit of ${facility}${contingency ? ` after ${contingency}` : ''}.`);
  }
  note('flow-violation', clearing.interchangeExcessMw ?? 0, 'past a transfer or ramp limit on interchange.');
  for (const [r, { shortMw }] of clearing.requirements.entries()) {
    note('reserve-shortage', shortMw, `short of ${system.requirements[r].id}.`);
  }
  if (clearing.loosenedTimes) {
    const how = `losses and flows settled only to ${clearing.loosenedTimes.toFixed(1)} times their tolerances.`;
    notices.push({ kind: 'unsettled-flows', message: `${clockLabel(clearing.start)}: ${how}` });
  }
  return notices;
}

export function gapNotices(run: string, report: SolveReport, target: number): Notice[] {
  if (report.gap <= target + 1e-6) return [];
  const percent = (gap: number): string => `${(100 * gap).toFixed(3)}%`;
  return [
    {
      kind: 'gap-missed',
      message: `${run} stopped at a gap of ${percent(report.gap)}, above the ${percent(target)} asked for.`,
    },
  ];
}

function some(names: string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return names.slice(0, NAMES_SHOWN).join(', ') + more;
}

/** Islands that exist, and contingencies that would make one. */
export function splitNotices({ system, points, security }: Problem): Notice[] {
  const messages = new Set<string>();
  for (const { grid } of points) {
    const apart = grid.islands.slice(1).flatMap((buses) => buses.map((bus) => system.buses[bus].id));
    if (apart.length > 0)
      messages.add(`These buses have no AC path to the Reference Bus and balance on their own: ${some(apart)}.`);
    const { splitting } = outagesOf(grid, security);
    if (splitting.length > 0)
      messages.add(`These contingencies would split the network and are not secured: ${some(splitting)}.`);
  }
  return [...messages].map((message) => ({ kind: 'network-split', message }));
}
