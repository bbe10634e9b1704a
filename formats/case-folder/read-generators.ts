import type { Generator, Offer, ReferenceLevels, Reservoir } from '../../market/case/system.js';
import type { Ids } from '../table/ids.js';
import { ancillaryPricesIn, startUpsIn, stepsIn } from './curves.js';
import type { RowIn, Sheets } from './tables/index.js';

/** Past any minimum run or down time, and cold. */
const LONG_AGO_HOURS = 8760;

function readReservoirs({ reservoirs, generators }: Sheets): Map<string, Reservoir> {
  reservoirs.checkUnique('generator');
  reservoirs.checkKnown('generator', generators.ids('generator'), 'generator');
  const kinds = new Map(generators.rows.map((row) => [row.generator, row.kind]));
  const entries = reservoirs.rows.map((row): [string, Reservoir] => {
    const report = (column: string, message: string, remedy: string): void =>
      reservoirs.report({ row: row.row, column }, message, remedy);
    for (const column of ['initial_mwh', 'final_mwh'] as const) {
      if ((row[column] ?? 0) > row.capacity_mwh) report(column, `${row[column]} is above capacity_mwh.`, 'Lower it.');
    }
    const kind = kinds.get(row.generator) ?? 'storage';
    if (kind !== 'storage' && kind !== 'conventional') {
      report('generator', `A ${kind} unit cannot have a reservoir.`, 'Make its kind storage or conventional.');
    }
    const reservoir = {
      capacityMwh: row.capacity_mwh,
      initialMwh: row.initial_mwh,
      finalMwh: row.final_mwh ?? row.initial_mwh,
      chargeMw: row.charge_mw,
      roundTripEfficiency: row.round_trip_efficiency,
    };
    return [row.generator, reservoir];
  });
  return new Map(entries);
}

function readReferenceLevels({ referenceLevels, generators }: Sheets): Map<string, ReferenceLevels> {
  referenceLevels.checkUnique('generator');
  referenceLevels.checkKnown('generator', generators.ids('generator'), 'generator');
  const upperMw = new Map(generators.rows.map((row) => [row.generator, row.upper_mw]));
  const entries = referenceLevels.rows.map((row): [string, ReferenceLevels] => {
    const steps = stepsIn(referenceLevels, row, 0, upperMw.get(row.generator) ?? Infinity);
    const startUp = startUpsIn(referenceLevels, row);
    const levels = {
      minGenCostPerHour: row.min_gen_usd_per_hour,
      steps: steps.length > 0 ? steps : undefined,
      startUp: startUp.length > 0 ? startUp : undefined,
      ...ancillaryPricesIn(row),
    };
    return [row.generator, levels];
  });
  return new Map(entries);
}

function checkGenerator({ generators }: Sheets, row: RowIn<'generators'>, stored: Ids): void {
  const refuseIf = (faulty: boolean, column: string, message: string, remedy: string): void => {
    if (faulty) generators.report({ row: row.row, column }, message, remedy);
  };
  const { upper_mw, emergency_upper_mw = upper_mw, initial_on, initial_output_mw = 0 } = row;
  refuseIf(
    emergency_upper_mw < upper_mw,
    'emergency_upper_mw',
    'It is below upper_mw.',
    'Raise it, or leave it blank.',
  );
  refuseIf((row.manual_min_mw ?? 0) > upper_mw, 'manual_min_mw', 'It is above upper_mw.', 'Lower it.');
  refuseIf(initial_output_mw > emergency_upper_mw, 'initial_output_mw', 'It is above the upper limit.', 'Lower it.');
  refuseIf(initial_on === false && initial_output_mw !== 0, 'initial_output_mw', 'The unit is off.', 'Leave it blank.');
  const hasState = row.initial_hours !== undefined || row.initial_output_mw !== undefined;
  refuseIf(
    initial_on === undefined && hasState,
    'initial_on',
    'The rest of its initial state needs this.',
    'Write yes or no.',
  );
  const unstored = row.kind === 'storage' && stored !== undefined && !stored.has(row.generator);
  refuseIf(unstored, 'kind', 'A storage unit needs a reservoir.', 'Add a row for it to reservoirs.csv.');
  refuseIf(
    (row.kind === 'demand-side') !== (row.reduces_load !== undefined),
    'reduces_load',
    'A demand-side resource reduces a load, and no other kind does.',
    'Name the load, or change the kind.',
  );
}

export function readGenerators(sheets: Sheets, offers: ReadonlyMap<string, Offer>, loads: Ids): Generator[] {
  const { generators } = sheets;
  generators.checkUnique('generator');
  generators.checkKnown('bus', sheets.buses.ids('bus'), 'bus');
  generators.checkKnown('reduces_load', loads, 'load');
  if (generators.state === 'read' && generators.allRows.length === 0) {
    generators.report({}, 'There are no generators.', 'Add at least one.');
  }
  const reservoirs = readReservoirs(sheets);
  const references = readReferenceLevels(sheets);
  const stored = sheets.reservoirs.ids('generator');
  return generators.rows.flatMap((row) => {
    checkGenerator(sheets, row, stored);
    const offer = offers.get(row.generator);
    if (!offer) return [];
    const { initial_on: on, initial_hours: hours = LONG_AGO_HOURS, initial_output_mw: outputMw } = row;
    return {
      id: row.generator,
      bus: row.bus,
      customer: row.customer ?? row.generator,
      kind: row.kind,
      fuel: row.fuel,
      ptid: row.ptid,
      normalUpperMw: row.upper_mw,
      emergencyUpperMw: row.emergency_upper_mw ?? row.upper_mw,
      manualMinMw: row.manual_min_mw,
      responseMwPerMinute: row.response_mw_per_minute,
      emergencyResponseMwPerMinute: row.emergency_response_mw_per_minute,
      minRunHours: row.min_run_hours,
      minDownHours: row.min_down_hours,
      startMinutes: row.start_minutes,
      offer,
      reference: references.get(row.generator),
      reservoir: reservoirs.get(row.generator),
      operatingBefore2002: row.operating_before_2002,
      reducesLoad: row.reduces_load,
      initial: on === undefined ? undefined : { on, hours, outputMw },
    };
  });
}
