import type { SignalDefinition, UpdateDefinition } from '@temporalio/common';
import { defineSignal, defineUpdate } from '@temporalio/workflow';
import type { Instant } from '../market/calendar/time.js';
import type { Ref } from '../record/steps.js';

/** To a dispatch day, with the next day's `day-ahead` artifact. */
export const tomorrowPosted: SignalDefinition<[Ref]> = defineSignal('tomorrowPosted');

/** To a dispatch day, with a `change` artifact. It answers with the moment from which the change holds. */
export const amendRun: UpdateDefinition<Instant, [Ref]> = defineUpdate('amend');

/** To a run that waits for repair, with a `change` artifact, or with none to try again as it is. */
export const repairRun: UpdateDefinition<void, [Ref | undefined]> = defineUpdate('repair');
