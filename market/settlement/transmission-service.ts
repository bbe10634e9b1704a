import type { TransactionEnd } from '../case/timeline.js';
import { sumOf } from '../numbers.js';
import type { ByMarket, Positions, Transfer } from './positions.js';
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
    const own = services.filter(({ transfer }) => isAt(transfer.source, 'generator', supplier.id));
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

function isAt(end: TransactionEnd, kind: TransactionEnd['kind'], id: string): boolean {
  return end.kind === kind && end.id === id;
}

export function transmissionServices(positions: Positions): TransmissionService[] {
  const services = positions.transfers.map((transfer) => serviceOf(positions, transfer));
  setToActual(positions, services);
  return services;
}

/** The net MW that transactions take from a generator, or bring to a load. Undefined when it has none. */
export function bilateralMwOf(
  services: TransmissionService[],
  kind: 'generator' | 'load',
  id: string,
): ByMarket<number> | undefined {
  const own = services.flatMap((service) => {
    const leaving = Number(isAt(service.transfer.source, kind, id)) - Number(isAt(service.transfer.sink, kind, id));
    return leaving === 0 ? [] : [{ service, sign: kind === 'generator' ? leaving : -leaving }];
  });
  const net = (market: keyof ByMarket<number>): number[] =>
    own[0].service[market].map((_, k) => sumOf(own, ({ service, sign }) => sign * service[market][k]));
  return own.length === 0 ? undefined : { dayAhead: net('dayAhead'), realTime: net('realTime') };
}
