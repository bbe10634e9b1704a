import type {
  AncillaryOffer,
  BiddingMode,
  Generator,
  GeneratorKind,
  Offer,
  Product,
  Reservoir,
  StartUpCost,
} from '../../market/case/system.js';
import { clamp, roundTo } from '../../market/numbers.js';
import type { RowOf } from '../table/index.js';
import { membersOf, type SOURCE_TABLES, type Source, zoneName } from './tables.js';

type Unit = RowOf<typeof SOURCE_TABLES.generators>;
type Reserve = RowOf<typeof SOURCE_TABLES.reserves>;

const THERMAL = ['CT', 'CC', 'STEAM', 'NUCLEAR'];
const SELF_SCHEDULED = ['HYDRO', 'ROR', 'RTPV'];
const STORED = ['CSP', 'STORAGE'];
const KINDS: Partial<Record<Unit['Unit Type'], GeneratorKind>> = { WIND: 'wind', PV: 'solar', STORAGE: 'storage' };

/** Downward products have no counterpart in New York, where regulation runs both ways. */
export function productOf(reserve: Reserve): Product | undefined {
  if (reserve.Direction === 'Down') return undefined;
  const seconds = reserve['Timeframe (sec)'];
  return seconds <= 300 ? 'regulation' : seconds <= 600 ? 'spinning' : 'thirty-minute';
}

function modeOf(type: string): BiddingMode {
  if (SELF_SCHEDULED.includes(type)) return 'self-committed-fixed';
  return type === 'NUCLEAR' || STORED.includes(type) ? 'self-committed-flexible' : 'iso-committed-flexible';
}

/** The data give no notice times. Turbines get New York's two classes; the rest are left to the day-ahead market. */
function startMinutes(unit: Unit): number {
  if (unit['Unit Type'] === 'CT') return unit.Fuel === 'Oil' ? 10 : 30;
  return THERMAL.includes(unit['Unit Type']) ? clamp(unit['Start Time Hot Hr'], 1, 24) * 60 : 0;
}

/** A warmer start is dropped when the minimum down time already takes the unit past it. */
function startUpCosts(unit: Unit): StartUpCost[] {
  const starts = (['Hot', 'Warm', 'Cold'] as const).map((state) => ({
    offlineHours: Math.max(unit[`Start Time ${state} Hr`], unit['Min Down Time Hr']),
    cost: roundTo(unit[`Start Heat ${state} MBTU`] * unit['Fuel Price $/MMBTU'] + unit['Non Fuel Start Cost $'], 6),
  }));
  return starts.filter((start, k) => start.offlineHours < (starts[k + 1]?.offlineHours ?? Infinity));
}

function energyOffer(unit: Unit): Omit<Offer, 'mode'> {
  const upperMw = unit['PMax MW'];
  if (!THERMAL.includes(unit['Unit Type'])) {
    return { minGenMw: 0, minGenCostPerHour: 0, steps: [{ upToMw: upperMw, price: unit.VOM }], startUp: [] };
  }
  // Heat rates are in Btu/kWh.
  const priceAt = (heatRate: number): number => (heatRate / 1000) * unit['Fuel Price $/MMBTU'] + unit.VOM;
  const steps = ([1, 2, 3, 4] as const).flatMap((k) => {
    const [share, heatRate] = [unit[`Output_pct_${k}`], unit[`HR_incr_${k}`]];
    if (!share || heatRate === undefined) return [];
    return [{ upToMw: roundTo(share * upperMw, 4), price: roundTo(priceAt(heatRate), 6) }];
  });
  const minGenMw = unit['PMin MW'];
  const minGenCostPerHour = roundTo(priceAt(unit.HR_avg_0) * minGenMw, 6);
  return { minGenMw, minGenCostPerHour, steps, startUp: startUpCosts(unit) };
}

/** The data price no reserves, so each eligible unit offers them free. */
function ancillaryOffer(unit: Unit, reserves: Reserve[]): AncillaryOffer {
  if (unit['Unit Type'] === 'WIND' || unit['Unit Type'] === 'PV') return {};
  const products = reserves
    .filter((reserve) => membersOf(reserve['Eligible Device SubCategories']).includes(unit.Category))
    .map(productOf);
  return {
    ...(products.includes('regulation') && { regulationPrice: 0 }),
    ...(products.includes('spinning') && { spinningPrice: 0 }),
    ...(products.includes('thirty-minute') && { thirtyMinutePrice: 0 }),
  };
}

function reservoirOf(unit: Unit, { generators, storage }: Source): Reservoir | undefined {
  if (!STORED.includes(unit['Unit Type'])) return undefined;
  const head = storage.rows.find((row) => row['GEN UID'] === unit['GEN UID'] && row.position === 'head');
  if (!head) {
    const at = { row: unit.row, column: 'GEN UID' };
    if (storage.whole) generators.report(at, 'The unit has no reservoir.', 'Add its head storage to storage.csv.');
    return undefined;
  }
  const initialMwh = head['Initial Volume GWh'] * 1000;
  return {
    capacityMwh: head['Max Volume GWh'] * 1000,
    initialMwh,
    finalMwh: initialMwh,
    chargeMw: unit['Pump Load MW'],
    roundTripEfficiency: unit['Storage Roundtrip Efficiency'] / 100 || 1,
  };
}

function checkOffer({ row, 'PMax MW': upperMw }: Unit, { minGenMw, steps }: Offer, { generators }: Source): void {
  if (minGenMw > upperMw) generators.report({ row, column: 'PMin MW' }, 'It is above PMax MW.', 'Lower it.');
  steps.forEach((step, k) => {
    if (step.upToMw < (steps[k - 1]?.upToMw ?? minGenMw)) {
      generators.report({ row, column: `Output_pct_${k + 1}` }, 'Output falls here.', 'Give rising outputs.');
    }
    if (k > 0 && step.price < steps[k - 1].price) {
      generators.report({ row, column: `HR_incr_${k + 1}` }, 'The heat rate falls here.', 'Give rising heat rates.');
    }
  });
}

export function generatorsOf(source: Source): Generator[] {
  const areas = new Map(source.buses.rows.map((bus) => [bus['Bus ID'], bus.Area]));
  const units = source.generators.rows.filter((unit) => unit['Unit Type'] !== 'SYNC_COND');
  return units.map((unit) => {
    const type = unit['Unit Type'];
    const offer = { mode: modeOf(type), ...energyOffer(unit), ...ancillaryOffer(unit, source.reserves.rows) };
    const reservoir = reservoirOf(unit, source);
    checkOffer(unit, offer, source);
    return {
      id: unit['GEN UID'],
      bus: unit['Bus ID'],
      customer: `${zoneName(areas.get(unit['Bus ID']) ?? '')} Generation`,
      kind: KINDS[type] ?? 'conventional',
      fuel: unit.Fuel === 'NG' ? 'gas' : unit.Fuel.toLowerCase(),
      normalUpperMw: unit['PMax MW'],
      emergencyUpperMw: unit['PMax MW'],
      responseMwPerMinute: unit['Ramp Rate MW/Min'],
      emergencyResponseMwPerMinute: null,
      minRunHours: reservoir ? 0 : unit['Min Up Time Hr'],
      minDownHours: reservoir ? 0 : unit['Min Down Time Hr'],
      startMinutes: startMinutes(unit),
      offer: { ...offer, steps: offer.steps.filter((step) => step.upToMw > offer.minGenMw) },
      ...(reservoir && { reservoir }),
    };
  });
}
