import { dateOf, HOUR, type Instant, type Span, utcOffsetSeconds } from '../../market/calendar/time.js';
import type { System } from '../../market/case/system.js';
import type { LocationPrice, Prices } from '../../market/results/clearing.js';
import { textCell } from '../exports/csv.js';
import { CONGESTION, LBMP, LOSSES, MOVEMENT, SERVICES } from './columns.js';

type Period = Span & { prices: Prices };
type Cell = string | number;
interface Place {
  id: string;
  ptid: number;
  price(prices: Prices): LocationPrice;
}

/** Tools key on PTID, so a place with none is numbered by its position, above NYISO's own. */
const FIRST_PTID = { zone: 9_000_001, externalZone: 9_100_001, generator: 9_200_001, proxy: 9_300_001 };

function zonePlaces({ zones, proxies }: System): Place[] {
  return [
    ...zones.map(
      ({ id, ptid }, k): Place => ({ id, ptid: ptid ?? FIRST_PTID.zone + k, price: (prices) => prices.zones[k] }),
    ),
    ...proxies.flatMap(({ externalZone: zone }, k): Place[] =>
      zone
        ? [{ id: zone.id, ptid: zone.ptid ?? FIRST_PTID.externalZone + k, price: (prices) => prices.proxies[k] }]
        : [],
    ),
  ];
}

function generatorPlaces({ generators, buses, proxies }: System): Place[] {
  const busIndex = new Map(buses.map(({ id }, k) => [id, k]));
  const places = [
    ...generators.map(
      ({ id, ptid, bus }, k): Place => ({
        id,
        ptid: ptid ?? FIRST_PTID.generator + k,
        price: (prices) => prices.buses[busIndex.get(bus) as number],
      }),
    ),
    ...proxies.map(
      ({ id, ptid }, k): Place => ({ id, ptid: ptid ?? FIRST_PTID.proxy + k, price: (prices) => prices.proxies[k] }),
    ),
  ];
  // Units that share a PTID are posted once, as the first of them.
  return [...new Map(places.toReversed().map((place) => [place.ptid, place])).values()].reverse();
}

const cents = (usd: number): number => Math.round(usd * 100) / 100;

/** Real-time files stamp an interval's end, with seconds, and quote their text. Hourly files stamp its start. */
function marketFiles(system: System, periods: Period[], realTime: boolean): string[] {
  const at = ({ start, end }: Span): Instant => (realTime ? end : start);
  const stamp = (period: Span): string => {
    const iso = new Date((at(period) + utcOffsetSeconds(at(period))) * 1000).toISOString();
    return `${iso.slice(5, 7)}/${iso.slice(8, 10)}/${iso.slice(0, 4)} ${iso.slice(11, realTime ? 19 : 16)}`;
  };
  const text = (cell: string): string =>
    realTime && !textCell(cell).startsWith('"') ? `"${textCell(cell)}"` : textCell(cell);
  const csv = (rows: Cell[][]): string =>
    rows.map((row) => `${row.map((cell) => (typeof cell === 'string' ? text(cell) : cell)).join()}\r\n`).join('');
  const lbmps = (places: Place[]): string =>
    csv([
      ['Time Stamp', 'Name', 'PTID', LBMP, LOSSES, CONGESTION],
      ...periods.flatMap((period) =>
        places.map(({ id, ptid, price }) => {
          const { lbmp, losses, congestion } = price(period.prices);
          // A posted file reverses the sign of congestion.
          return [stamp(period), id, ptid, ...[lbmp, losses, -congestion].map(cents)];
        }),
      ),
    ]);
  const zones = zonePlaces(system);
  const services = Object.keys(SERVICES) as (keyof typeof SERVICES)[];
  const ancillary = csv([
    ['Time Stamp', 'Time Zone', 'Name', 'PTID', ...Object.values(SERVICES), ...(realTime ? [MOVEMENT] : [])],
    ...periods.flatMap((period) =>
      period.prices.ancillary.map((prices, k) => [
        stamp(period),
        utcOffsetSeconds(at(period)) === -4 * HOUR ? 'EDT' : 'EST',
        zones[k].id,
        zones[k].ptid,
        ...services.map((service) => cents(prices[service])),
        // No edition here pays for movement.
        ...(realTime ? [0] : []),
      ]),
    ),
  ]);
  return [lbmps(zones), lbmps(generatorPlaces(system)), ancillary];
}

/** One day's six price files: the text of each, by NYISO's name for it. */
export function nyisoPriceFiles(system: System, hours: Period[], intervals: Period[]): Map<string, string> {
  const day = dateOf(hours[0].start).replaceAll('-', '');
  const texts = [...marketFiles(system, hours, false), ...marketFiles(system, intervals, true)];
  const names = ['damlbmp_zone', 'damlbmp_gen', 'damasp', 'realtime_zone', 'realtime_gen', 'rtasp'];
  return new Map(names.map((name, k) => [`${day}${name}.csv`, texts[k]]));
}
