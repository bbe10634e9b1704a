import type { Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import type { System } from '../case/system.js';
import type { FailedCheckout, TransactionSchedule } from '../results/rtc.js';
import { proxiesOf } from './transactions.js';

/** What the ISO asks one neighbouring control area to confirm for an hour. */
export interface CheckoutRequest extends Span {
  area: string;
  schedules: TransactionSchedule[];
}

/** A neighbour's word on one transaction. One that it does not mention is confirmed in full. */
export interface Confirmation {
  transaction: string;
  confirmedMw: number;
  withinCustomerControl: boolean;
  reason?: string;
}

/** A wheel is checked out with the neighbours at both of its ends. */
export function checkoutRequests(system: System, hour: Span, schedules: TransactionSchedule[]): CheckoutRequest[] {
  const areasOf = ({ transaction }: TransactionSchedule): (string | undefined)[] =>
    proxiesOf(system, transaction).map(
      (proxy) => system.externalInterfaces.find(({ id }) => id === proxy.externalInterface)?.area,
    );
  return [...new Set(system.externalInterfaces.map(({ area }) => area))]
    .map((area) => ({
      ...hour,
      area,
      schedules: schedules.filter((s) => s.scheduledMw > 0 && areasOf(s).includes(area)),
    }))
    .filter((request) => request.schedules.length > 0);
}

/** The default neighbour: the case's own events. */
export function confirmationsFromEvents(conditions: Conditions, request: CheckoutRequest): Confirmation[] {
  return conditions.events('checkout-failure', request).map(({ transaction, confirmedMw, withinCustomerControl }) => ({
    transaction,
    confirmedMw,
    withinCustomerControl,
  }));
}

/** Silence is no fault of the customer's. */
export function unanswered({ area, schedules }: CheckoutRequest): Confirmation[] {
  return schedules.map(({ transaction }) => ({
    transaction: transaction.id,
    confirmedMw: 0,
    withinCustomerControl: false,
    reason: `${area} did not answer by the deadline.`,
  }));
}

/** Each schedule that some neighbour confirmed for less, at the least confirmed, in whole MW (4.1.4). */
export function failedCheckouts(
  answers: { request: CheckoutRequest; confirmations: Confirmation[] }[],
): FailedCheckout[] {
  const failures = new Map<string, FailedCheckout>();
  for (const { request, confirmations } of answers) {
    for (const { transaction: id, withinCustomerControl, ...answer } of confirmations) {
      const schedule = request.schedules.find(({ transaction }) => transaction.id === id);
      const confirmedMw = Math.floor(answer.confirmedMw);
      if (!schedule || confirmedMw >= (failures.get(id)?.confirmedMw ?? schedule.scheduledMw)) continue;
      const reason = answer.reason ?? `${request.area} confirmed ${confirmedMw} of ${schedule.scheduledMw} MW.`;
      failures.set(id, { ...schedule, confirmedMw, withinCustomerControl, reason });
    }
  }
  return [...failures.values()];
}
