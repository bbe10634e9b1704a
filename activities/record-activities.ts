import { addDays, type Instant } from '../market/calendar/time.js';
import { closesAt } from '../market/day-ahead/run.js';
import { amend } from '../record/changes/amend.js';
import { postAdvisory, startClock } from '../record/live-postings.js';
import type { ArtifactRebuild } from '../record/repair/artifact-rebuild.js';
import { storeProfile } from '../record/results/day-profile.js';
import { positionOf, restartingPoint, resumption } from '../record/resumption.js';
import type { RunRecord } from '../record/run-record.js';
import { billClosedDays } from '../record/settlement/versions.js';
import type { OpenRecord, RecordActivities, Site } from './contract.js';

/** The quick activities that read and write a run's record. */
export function createRecordActivities(openRecord: OpenRecord, withArtifactRebuild: ArtifactRebuild): RecordActivities {
  const recordOf = (site: Site): Promise<RunRecord> => openRecord(site.store, site.run);
  return {
    readPlan: async (site) => (await recordOf(site)).plan(site.date),
    async closeDay(site) {
      const record = await recordOf(site);
      if (!(await record.closeDay(site.date))) return restartingPoint(record);
      await storeProfile(record, site.date);
      return undefined;
    },
    async billMonth(site) {
      const record = await recordOf(site);
      await withArtifactRebuild(record, () => billClosedDays(record));
    },
    goBack: async (site) => resumption(await recordOf(site)),
    setState: async (site, state) => (await recordOf(site)).setState(state),
    postAdvisory: async (site, interval) => postAdvisory(await recordOf(site), interval),

    async startClock(site) {
      const clock = await startClock(await recordOf(site), Date.now());
      return { clock, tomorrowClosesAt: closesAt(addDays(site.date, 1)) };
    },

    async amend(site, change) {
      const position = { date: site.date, at: site.at as Instant, begun: true };
      const { open, callAt = Infinity } = await amend(await recordOf(site), change, position);
      return Math.min(open.realTime, callAt);
    },

    async reopen(site, change) {
      const record = await recordOf(site);
      const point = await restartingPoint(record);
      if (change) await amend(record, change, positionOf(point));
      await record.setState({ state: 'running' });
      return point;
    },
  };
}
