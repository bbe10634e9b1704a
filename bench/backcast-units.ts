import type { Cells } from './backcast-data.js';

// What a thermal unit of the data offers. docs/backcast.md gives the reason for each figure.

export type Line = Record<string, string | number>;

const AVAILABLE_SHARE = 0.93;
const UPKEEP_USD_PER_MWH = 4;
const COMMITTED_FROM_MW = 150;
const HEAT_RATES = { least: 6.5, most: 17 };
const COMBINED_CYCLE = { minShare: 0.4, runHours: 4, downHours: 4, startUsdPerMw: 50 };
const STEAM = { minShare: 0.2, runHours: 12, downHours: 8, startUsdPerMw: 80 };

function fuelUsdPerMmbtu({ fuel, zone, unit_type }: Cells, week: Cells): number {
  const gas = Number(week[zone <= 'E' ? 'gas_a_to_e' : zone <= 'I' ? 'gas_f_to_i' : `gas_${zone.toLowerCase()}`]);
  if (/gas/i.test(fuel)) return gas;
  if (/coal/i.test(fuel)) return Number(week.coal);
  const downstate = zone > 'F';
  const oil = Number(week[`oil${/6/.test(fuel) ? 6 : 2}_${downstate ? 'downstate' : 'upstate'}`]);
  return downstate && /steam/i.test(unit_type) ? Math.min(gas, oil) : oil;
}

/** The unit's row of generators.csv, and its offer at a week's fuel prices. */
export function thermalUnit(unit: Cells): { row: Line; offer(week: Cells): Line } {
  const doubled = /^Astoria [35]$/.test(unit.name) && Number(unit.max_mw) > 700 ? 2 : 1;
  const sizeMw = Number(unit.max_mw) / doubled;
  const upperMw = sizeMw * AVAILABLE_SHARE;
  const slope = Number(unit.heat_slope_mmbtu_per_mwh) * doubled;
  const fitted = slope + Number(unit.heat_intercept_mmbtu_per_h) / sizeMw;
  const fullLoad = Math.min(HEAT_RATES.most, Math.max(HEAT_RATES.least, fitted));
  const type = /combined/i.test(unit.unit_type) ? COMBINED_CYCLE : /steam/i.test(unit.unit_type) && STEAM;
  const committed = sizeMw >= COMMITTED_FROM_MW && type;
  // A negative intercept would pay a unit for being on.
  const incremental = committed ? Math.min(slope, fullLoad) : fullLoad;
  const noLoadMmbtu = (fullLoad - incremental) * sizeMw;
  const minMw = committed ? Math.min(upperMw, Math.max(Number(unit.min_mw) / doubled, committed.minShare * sizeMw)) : 0;
  return {
    row: {
      generator: unit.name,
      bus: unit.bus,
      fuel: unit.fuel,
      upper_mw: upperMw,
      ...(committed && { min_run_hours: committed.runHours, min_down_hours: committed.downHours }),
    },
    offer(week) {
      const fuel = fuelUsdPerMmbtu(unit, week);
      const price = incremental * fuel + UPKEEP_USD_PER_MWH;
      return {
        generator: unit.name,
        mode: committed ? 'iso-committed-flexible' : 'self-committed-flexible',
        min_gen_mw: minMw,
        min_gen_usd_per_hour: noLoadMmbtu * fuel + minMw * price,
        step_1_usd_per_mwh: price,
        ...(committed && { start_up_1_usd: committed.startUsdPerMw * sizeMw }),
      };
    },
  };
}
