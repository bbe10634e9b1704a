import type { System } from './system.js';
import type { Timeline } from './timeline.js';

/** A system with nothing in it, for a reader to fill. */
export function emptySystem(referenceBus: string): System {
  return {
    baseMva: 100,
    referenceBus,
    zones: [],
    buses: [],
    branches: [],
    dcLines: [],
    interfaces: [],
    contingencies: [],
    unscheduledFlows: [],
    generators: [],
    loads: [],
    requirements: [],
    loadPockets: [],
    localReliabilityRules: [],
    demandResponse: [],
    externalInterfaces: [],
    proxies: [],
  };
}

export function emptyTimeline(): Timeline {
  return { series: [], offers: [], bids: [], transactions: [], events: [] };
}
