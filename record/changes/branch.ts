import { dateOf, dispatchDay, type Instant } from '../../market/calendar/time.js';
import type { Mark } from '../journal.js';
import type { Position } from '../resumption.js';
import type { RunRecord } from '../run-record.js';
import { amend } from './amend.js';

/** A branch from midnight solves that day's day-ahead market again. */
export function branchPosition(at: Instant): Position {
  return { date: dateOf(at), at, begun: at > dispatchDay(dateOf(at)).start };
}

/** Gives a branch its parent's record up to the branching point, and then its own plans. It is safe to repeat. */
export async function completeBranch(record: RunRecord): Promise<void> {
  const { branch, days } = await record.manifest();
  if (!branch || (await record.amendments()).some(({ change }) => change === branch.change)) return;
  const parent = record.sibling(branch.run);
  const position = branchPosition(branch.at);
  const isBefore = ({ stage, at }: Mark): boolean =>
    position.begun && (stage === 'day-ahead' || (stage !== 'settlement' && at < branch.at));

  for (const { date } of days.filter((day) => day.date <= position.date)) {
    const marks = await parent.journal.marks(date);
    await record.journal.appendAll(
      await parent.journal.attempts(date < position.date ? marks : marks.filter(isBefore)),
    );
    if (date < position.date) await record.setIndex(await parent.day(date));
  }
  for (const [k, amendment] of (await parent.amendments()).entries()) await record.addAmendment(k + 1, amendment);
  await amend(record, branch.change, position);
}
