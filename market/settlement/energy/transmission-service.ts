import { sumOf } from '../../numbers.js';
import { type ByMarket, isSameEnd, type Positions, type Transfer } from '../inputs/positions.js';
import { offersServices } from './supply.js';

/** The MW that a transaction delivers at its sink, on which its transmission usage is charged. */
export interface TransmissionService extends ByMarket<number> {
  transfer: Transfer;
}

/** 16.3.4: firm service for a bilateral import is not reduced; what its source fails to send is replaced. */
function serviceOf({ intervals }: Positions, transfer: Transfer): TransmissionService {
  const { source, sink } = transfer;
  const bilateralImport = source.kind === 'proxy' && sink.kind !== 'proxy' && sink.kind !== 'market';
  const dayAhead = transfer.dayAhead.map((hour) =>
    bilateralImport && hour?.firm ? hour.requestedMw : (hour?.scheduledMw ?? 0),
  );
  const realTime = transfer.realTime.map((interval, i) => {
    const { hour } = intervals[i];
    const kept = bilateralImport && (interval ?? transfer.dayAhead[hour])?.firm;
    return kept ? (interval?.requestedMw ?? dayAhead[hour]) : (interval?.actualMw ?? 0);
  });
  return { transfer, dayAhead, realTime };
}

/** 16.3.4.1: service from these generators becomes what they produced. An export keeps its schedule. */
function setToActual({ suppliers, intervals }: Positions, services: TransmissionService[]): void {
  for (const supplier of suppliers.filter(({ setToActual }) => setToActual.service)) {
    const own = services.filter(({ transfer }) => isSameEnd(transfer.source, { kind: 'generator', id: supplier.id }));
    const internal = own.filter(({ transfer }) => transfer.sink.kind !== 'proxy');
    for (const i of intervals.keys()) {
      const internalMw = sumOf(internal, ({ realTime }) => realTime[i]);
      if (internalMw === 0 || offersServices(supplier, i)) continue;
      const exportedMw = sumOf(own, ({ realTime }) => realTime[i]) - internalMw;
      const share = Math.max(supplier.realTime[i].actualMw - exportedMw, 0) / internalMw;
      for (const { realTime } of internal) realTime[i] *= share;
    }
  }
}

export function transmissionServices(positions: Positions): TransmissionService[] {
  const services = positions.transfers.map((transfer) => serviceOf(positions, transfer));
  setToActual(positions, services);
  return services;
}

/** By id, the net MW that transactions take from each generator that has any, or bring to each load. */
export function bilateralMwOf(
  services: TransmissionService[],
  kind: 'generator' | 'load',
): Map<string, ByMarket<number>> {
  const nets = new Map<string, ByMarket<number>>();
  for (const { transfer, dayAhead, realTime } of services) {
    const { source, sink } = transfer;
    if (isSameEnd(source, sink)) continue;
    for (const end of [source, sink].filter((one) => one.kind === kind)) {
      const sign = (end === source) === (kind === 'generator') ? 1 : -1;
      const net = nets.get(end.id);
      nets.set(end.id, {
        dayAhead: dayAhead.map((mw, h) => (net?.dayAhead[h] ?? 0) + sign * mw),
        realTime: realTime.map((mw, i) => (net?.realTime[i] ?? 0) + sign * mw),
      });
    }
  }
  return nets;
}
