import type { Instant, Span } from '../../market/calendar/time.js';
import type { System } from '../../market/case/system.js';
import type { LocationPrice, Prices } from '../../market/results/clearing.js';
import { linesFor, numberCell, textCell } from './csv.js';

type Priced = Span & { prices: Prices; postsAt?: Instant };

export const PRICE_HEADER = 'start,end,location,kind,lbmp,energy,losses,congestion,rule\n';
export const ANCILLARY_PRICE_HEADER = 'start,end,zone,regulation,spinning,non_synchronized,thirty_minute\n';

function priceRows(kind: string, locations: { id: string }[], prices: LocationPrice[]): string[] {
  return prices.map(({ lbmp, energy, losses, congestion, rule }, index) => {
    const components = [lbmp, energy, losses, congestion].map(numberCell).join(',');
    return `${textCell(locations[index].id)},${kind},${components},${textCell(rule)}`;
  });
}

export function priceLines(system: System, period: Priced): string {
  const { zones, proxies, buses } = period.prices;
  return linesFor(period, [
    ...priceRows('zone', system.zones, zones),
    // 17.1.5: an external zone is posted at its proxy bus's price.
    ...system.proxies.flatMap(({ externalZone }, k) =>
      externalZone ? priceRows('zone', [externalZone], [proxies[k]]) : [],
    ),
    ...priceRows('proxy', system.proxies, proxies),
    ...priceRows('bus', system.buses, buses),
  ]);
}

export function ancillaryPriceLines(system: System, period: Priced): string {
  const rows = period.prices.ancillary.map(({ regulation, spinning, nonSynchronized, thirtyMinute }, zone) =>
    [textCell(system.zones[zone].id), ...[regulation, spinning, nonSynchronized, thirtyMinute].map(numberCell)].join(),
  );
  return linesFor(period, rows);
}
