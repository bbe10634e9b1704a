export { dayAheadMarket } from './day-ahead.js';
export { dispatchDay, settlement } from './dispatch-day.js';
export { dispatchHour } from './dispatch-hour.js';
export { marketRun } from './market-run.js';
export { realTimeCommitment, realTimeDispatch } from './real-time.js';
