import type { Change, Draft } from './draft.js';
import type { Random } from './random.js';
import { isOnAt, startsCost, withStatus, withStatusesOf } from './switches.js';

/** Some hours in which one unit's status is to be `on`. */
interface Stretch {
  on: boolean;
  from: number;
  to: number;
}

const TRIES = 30;
const MOST_CHANGES = 6;

/** Random changes to a draft: one unit's, often with others' that make up for it. The odds are from trial. */
export class Moves {
  private readonly hours: number;
  /** The units that may be changed, by rising size. */
  private readonly free: number[];
  private readonly stretch: Stretch = { on: false, from: 0, to: 0 };

  constructor(
    private readonly draft: Draft,
    private readonly random: Random,
    free: number[],
  ) {
    this.hours = draft.hours.length;
    this.free = free.toSorted((a, b) => draft.thermal[a].maxMw - draft.thermal[b].maxMw);
  }

  next(): Change[] {
    const { random, free, draft } = this;
    let place = random.below(free.length);
    // Units that start or stop are the likeliest to be better otherwise.
    for (let k = 0; k < 2 && draft.switches[free[place]].length === 0; k++) place = random.below(free.length);
    if (random.share() < 0.2) return this.swap(place);
    const changes = [this.alter(free[place])];
    const { on, from, to } = this.stretch;
    if (from >= to || startsCost(draft.thermal[changes[0].i], changes[0].switches) === Infinity) return [];
    if (random.share() < 0.6) this.refit(changes, on, from, to);
    else
      for (let more = Math.min(2, random.few()); more > 0; more--)
        this.answer(changes, random.share() < 0.85 ? !on : on, from, to, from + random.below(to - from), Infinity);
    return changes;
  }

  /** In the tightest of the hours changed, starts units while capacity is short, and stops those that can be spared. */
  private refit(changes: Change[], on: boolean, from: number, to: number): void {
    const { hours, thermal } = this.draft;
    let t = from;
    for (let later = from + 1; later < to; later++) if (hours[later].spareMw() < hours[t].spareMw()) t = later;
    let spareMw = hours[t].spareMw() + (on ? 1 : -1) * thermal[changes[0].i].maxMw;
    while (changes.length < MOST_CHANGES && this.random.share() < (spareMw < 0 ? 0.95 : 0.8)) {
      const mostMw =
        spareMw < 0 ? Infinity : spareMw + (this.random.share() < 0.3 ? thermal[changes[0].i].maxMw / 3 : 0);
      const wide = this.random.share() < 0.5;
      const mw = this.answer(changes, spareMw < 0, wide ? from : t, wide ? to : t + 1, t, mostMw);
      if (mw === 0) return;
      spareMw += spareMw < 0 ? mw : -mw;
    }
  }

  private set(i: number, on: boolean, from: number, to: number): Change {
    const { draft, stretch, hours } = this;
    stretch.on = on;
    stretch.from = Math.max(0, from);
    stretch.to = Math.min(hours, to);
    return { i, switches: withStatus(draft.thermal[i], draft.switches[i], on, from, to, hours) };
  }

  /** Moves a start or a stop, or both; takes a run or a rest away; or makes a new one. */
  private alter(i: number): Change {
    const { random, draft, hours } = this;
    const [unit, switches] = [draft.thermal[i], draft.switches[i]];
    const kind = random.share();
    if (switches.length === 0 || kind < 0.15) {
      const t = random.below(hours);
      const on = !isOnAt(unit, switches, t);
      const least = Math.ceil(on ? unit.minRunHours : unit.minDownHours) || 1;
      const length = least + (random.share() < 0.7 ? random.few() : random.below(hours));
      const from = t - random.below(length);
      return this.set(i, on, from, from + length);
    }
    if (kind < 0.35) {
      const k = random.below(switches.length + 1);
      const from = k > 0 ? switches[k - 1] : 0;
      return this.set(i, !isOnAt(unit, switches, from), from, k < switches.length ? switches[k] : hours);
    }
    const k = random.below(switches.length);
    const t = switches[k];
    const on = isOnAt(unit, switches, t);
    const by = (1 + random.few()) * (random.share() < 0.5 ? 1 : -1);
    const change = by > 0 ? this.set(i, !on, t, t + by) : this.set(i, on, t + by, t);
    if (kind < 0.5 && k + 1 < switches.length) {
      const end = switches[k + 1];
      change.switches = withStatus(
        unit,
        change.switches,
        by > 0 === on,
        Math.min(end, end + by),
        Math.max(end, end + by),
        hours,
      );
    }
    return change;
  }

  /** Adds a change that gives a unit of at most `mostMw` the status `on` in hour `t` and around it. Gives its size, or 0. */
  private answer(changes: Change[], on: boolean, from: number, to: number, t: number, mostMw: number): number {
    const { random, free, draft, hours } = this;
    let choices = free.length;
    while (choices > 0 && draft.thermal[free[choices - 1]].maxMw > mostMw) choices--;
    for (let k = 0; k < TRIES && choices > 0; k++) {
      const i = free[random.below(choices)];
      if (draft.isOn(i, t) === on || changes.some((change) => change.i === i)) continue;
      const unit = draft.thermal[i];
      const switches = draft.switches[i];
      let next = 0;
      while (next < switches.length && switches[next] <= t) next++;
      const start = next > 0 ? switches[next - 1] : 0;
      const end = next < switches.length ? switches[next] : hours;
      let a = from - (random.share() < 0.3 ? 1 : 0);
      let b = to + (random.share() < 0.3 ? 1 : 0);
      const near = 2 + 2 * random.few();
      if (next > 0 && a - start <= near) a = start;
      else if (next < switches.length && end - b <= near) b = end;
      else if (random.share() > 0.15) continue;
      else {
        const lacking = Math.max(0, Math.ceil(on ? unit.minRunHours : unit.minDownHours) - (b - a));
        const earlier = random.below(lacking + 1);
        a -= earlier;
        b += lacking - earlier;
      }
      // What would be left is too short to stand alone.
      const least = on ? unit.minDownHours : unit.minRunHours;
      if (next > 0 && a > start && a - start < least) a = start;
      if (next < switches.length && b < end && end - b < least) b = end;
      changes.push({ i, switches: withStatus(unit, switches, on, a, b, hours) });
      return unit.maxMw;
    }
    return 0;
  }

  /** Two units, mostly of like size, trade their statuses for some hours. */
  private swap(place: number): Change[] {
    const { random, free, draft, hours } = this;
    const other =
      random.share() < 0.75
        ? place + (1 + random.below(9)) * (random.share() < 0.5 ? 1 : -1)
        : random.below(free.length);
    if (other === place || other < 0 || other >= free.length) return [];
    const [i, j] = [free[place], free[other]];
    const from = random.share() < 0.5 ? 0 : random.below(hours);
    const to = random.share() < 0.5 ? hours : from + 1 + random.below(hours - from);
    const { thermal, switches } = draft;
    let t = from;
    while (t < to && draft.isOn(i, t) === draft.isOn(j, t)) t++;
    if (t === to) return [];
    return [
      { i, switches: withStatusesOf(thermal[i], switches[i], thermal[j], switches[j], from, to, hours) },
      { i: j, switches: withStatusesOf(thermal[j], switches[j], thermal[i], switches[i], from, to, hours) },
    ];
  }
}
