import { contains } from '../../market/calendar/time.js';
import { clock } from '../../market/explain/period.js';
import type { Entry, HistoryEvent } from '../../record/day-index.js';
import { UnknownNameError } from '../../record/results/questions.js';
import type { Ref } from '../../record/store.js';
import type { Params } from './address.js';
import type { Catalog } from './catalog.js';
import { type Moment, momentOf } from './places.js';

export interface History {
  title: string;
  workflowId: string;
  /** Its page in Temporal's web UI, while there is one. */
  temporalUrl?: string;
  events: HistoryEvent[];
}

export interface Artifact {
  name: string;
  kind: string;
  ref: Ref;
}

/** The interval's own workflow, the RTC that it followed, any that posted in it, and the day-ahead market. */
export function historiesOf({ day: { index }, at, isDayAhead }: Moment, temporalUi?: string): History[] {
  const rtd = isDayAhead ? undefined : index.rtd.find((entry) => contains(entry, at));
  const followed = rtd && index.rtc.findLast(({ rtc, postsAt }) => rtc === rtd.rtc && postsAt <= rtd.start);
  const rtcs = index.rtc.filter((entry) => entry === followed || (rtd && contains(rtd, entry.postsAt)));
  const titled: [string, Entry | undefined][] = [
    [rtd?.cam ? 'This RTD-CAM run' : 'This RTD run', rtd],
    ...rtcs.map((rtc): [string, Entry] => [`The RTC posted at ${clock(rtc.postsAt)}`, rtc]),
    ['The day-ahead market', index.dayAhead],
  ];
  return titled.flatMap(([title, entry]) => {
    if (!entry) return [];
    const { workflowId, events } = entry;
    return { title, workflowId, events, temporalUrl: temporalUi && temporalUi + encodeURIComponent(workflowId) };
  });
}

export function artifactsOf({ day: { index, inputs }, at, isDayAhead }: Moment): Artifact[] {
  const rtd = isDayAhead ? undefined : index.rtd.find((entry) => contains(entry, at));
  const passes = Object.entries((isDayAhead ? index.dayAhead : rtd)?.passes ?? {});
  const listed: [name: string, kind: string, ref: Ref | undefined][] = [
    ['Posted interval', 'interval', rtd?.posted?.interval],
    ...passes.map(([pass, ref]): [string, string, Ref] => [
      `Pass: ${pass}`,
      isDayAhead ? 'day-ahead-pass' : 'rtd-pass',
      ref,
    ]),
    ['Curtailment', 'relief', rtd?.relief],
    ['State before', 'real-time-state', rtd?.stateBefore],
    ['State after', 'real-time-state', rtd?.posted?.state],
    ['RTC followed', 'rtc', rtd?.rtc],
    ['Day-ahead result', 'day-ahead', index.dayAhead?.posted?.ref],
    ["The day's inputs", 'day-inputs', (rtd ?? index.dayAhead)?.inputs ?? inputs],
  ];
  return listed.flatMap(([name, kind, ref]) => (ref ? { name, kind, ref } : []));
}

/** Only an artifact that the interval lists can be asked for, so a request never names a key. */
export async function artifactView(catalog: Catalog, params: Params): Promise<unknown> {
  const moment = await momentOf(catalog, params);
  const artifact = artifactsOf(moment).find(({ ref }) => ref === params.ref);
  if (!artifact) throw new UnknownNameError('That interval has no such artifact.');
  return moment.record.artifacts.get(artifact.kind, artifact.ref);
}
