import type { VNode } from 'preact';
import { clockOf } from '../../market/explain/words.js';
import type { DayView, Mark } from '../views/day.js';
import { Link } from './links.js';

const MARKS: Record<Mark, string> = {
  congestion: 'Congestion',
  slack: 'Shortage',
  scarcity: 'Scarcity',
  mitigation: 'Mitigation',
  'rtd-cam': 'RTD-CAM',
  checkout: 'Failed checkout',
  curtailment: 'Curtailment',
  retry: 'Retry',
  late: 'Posted late',
};
const ORDER = Object.keys(MARKS) as Mark[];

/** Each mark, with how many intervals have it where that is given. */
export function Marks({ marks, counts }: { marks: string[]; counts?: Partial<Record<Mark, number>> }): VNode {
  return (
    <span class="marks">
      {ORDER.filter((mark) => marks.includes(mark)).map((mark) => (
        <span key={mark} class={`mark ${mark}`}>
          {MARKS[mark]}
          {counts && ` ${counts[mark]}`}
        </span>
      ))}
    </span>
  );
}

/** Runs of adjoining intervals with a mark. */
function spellsOf(timeline: DayView['timeline'], mark: Mark): DayView['timeline'][] {
  const spells: DayView['timeline'][] = [];
  for (const interval of timeline.filter(({ marks }) => marks.includes(mark))) {
    if (spells.at(-1)?.at(-1)?.end === interval.start) spells.at(-1)?.push(interval);
    else spells.push([interval]);
  }
  return spells;
}

/** A row for each mark, under the price chart and on its time axis. A spell links to its first interval. */
export function Timeline({ run, day }: { run: string; day: DayView }): VNode {
  const percent = (seconds: number): string => `${(100 * seconds) / (day.end - day.start)}%`;
  return (
    <section class="timeline" aria-label="Timeline of intervals">
      {ORDER.filter((mark) => mark !== 'late' || day.summary.marks.late).map((mark) => (
        <div key={mark} class={`lane ${mark} ${day.summary.marks[mark] ? '' : 'quiet'}`}>
          <span class="name">{MARKS[mark]}</span>
          <div class="track">
            {spellsOf(day.timeline, mark).map((spell) => {
              const [{ start, time }] = spell;
              const title = `${MARKS[mark]} from ${clockOf(time)}, for ${spell.length} interval${spell.length > 1 ? 's' : ''}`;
              const style = { left: percent(start - day.start), width: percent(spell[spell.length - 1].end - start) };
              return (
                <Link key={start} page="interval" params={{ run, time }} class="spell" title={title} style={style} />
              );
            })}
          </div>
        </div>
      ))}
    </section>
  );
}
