import type { Generator, Offer } from '../../market/case/system.js';
import { roundTo } from '../../market/numbers.js';
import { breakpoints, curveThrough, isConvex, isCurved } from '../../market/standalone/cost-function.js';
import { counted, type MatpowerUnit } from './read.js';

const CURVED_STEPS = 4;
/** A gas or oil unit up to this size is taken for a simple-cycle turbine, unless the file says otherwise. */
const TURBINE_MW = 100;

/** Round figures of our own for each class of plant. Ramps are shares of capacity a minute. */
const TYPICAL = {
  nuclear: { ramp: 0.005, startCostPerMw: 300, minRunHours: 24, minDownHours: 24, startMinutes: 1440 },
  coal: { ramp: 0.01, startCostPerMw: 100, minRunHours: 8, minDownHours: 8, startMinutes: 480 },
  'large gas or oil': { ramp: 0.03, startCostPerMw: 50, minRunHours: 4, minDownHours: 4, startMinutes: 120 },
  'gas or oil turbine': { ramp: 0.1, startCostPerMw: 30, minRunHours: 1, minDownHours: 1, startMinutes: 30 },
  hydro: { ramp: 0.2, startCostPerMw: 0, minRunHours: 0, minDownHours: 0, startMinutes: 10 },
  other: { ramp: 0.02, startCostPerMw: 50, minRunHours: 4, minDownHours: 4, startMinutes: 240 },
};
const NO_COMMITMENT = { ramp: 0, startCostPerMw: 0, minRunHours: 0, minDownHours: 0, startMinutes: 0 };
type PlantClass = keyof typeof TYPICAL | 'wind' | 'solar';

function classOf({ fuel, type, maxMw }: MatpowerUnit): PlantClass {
  const named = (['wind', 'solar', 'nuclear', 'coal', 'hydro'] as const).find((name) => fuel.includes(name));
  if (named) return named;
  if (!/^(ng|dfo|rfo|jetfuel)$|gas|oil/.test(fuel)) return 'other';
  return maxMw <= TURBINE_MW && !/^(st|cc|ca|cs)/.test(type) ? 'gas or oil turbine' : 'large gas or oil';
}

function offerOf({ cost, minMw, maxMw }: MatpowerUnit, intermittent: boolean): Omit<Offer, 'mode' | 'startUp'> {
  const curve = curveThrough(cost, breakpoints(cost, intermittent ? 0 : Math.max(minMw, 0), maxMw, CURVED_STEPS));
  const steps = curve.steps.map(({ upToMw, price }) => ({ upToMw: roundTo(upToMw, 6), price: roundTo(price, 6) }));
  return {
    minGenMw: roundTo(curve.baseMw, 6),
    minGenCostPerHour: intermittent ? 0 : roundTo(curve.baseCostPerHour, 6),
    steps,
  };
}

function generatorOf(unit: MatpowerUnit, customer: string): Generator {
  const plant = classOf(unit);
  const intermittent = plant === 'wind' || plant === 'solar';
  const { ramp, startCostPerMw, ...times } = intermittent ? NO_COMMITMENT : TYPICAL[plant];
  const rate = unit.rampMwPerMinute ?? roundTo(ramp * unit.maxMw, 6);
  const startCost = roundTo(Math.max(unit.startUpCost, 0) || startCostPerMw * unit.maxMw, 2);
  return {
    ...{ id: unit.id, bus: unit.bus, customer, ...times },
    kind: intermittent ? plant : 'conventional',
    fuel: unit.fuel === 'ng' ? 'gas' : unit.fuel || 'unknown',
    normalUpperMw: roundTo(unit.maxMw, 6),
    emergencyUpperMw: roundTo(unit.maxMw, 6),
    responseMwPerMinute: intermittent || rate === Infinity ? null : rate,
    emergencyResponseMwPerMinute: null,
    offer: {
      mode: 'iso-committed-flexible',
      ...offerOf(unit, intermittent),
      startUp: intermittent || startCost === 0 ? [] : [{ offlineHours: 0, cost: startCost }],
    },
  };
}

function typicalFigures(units: MatpowerUnit[]): string[] {
  return Object.entries(TYPICAL).flatMap(([plant, typical]) => {
    const own = units.filter((unit) => classOf(unit) === plant);
    const noRamp = own.filter((unit) => unit.rampMwPerMinute === undefined).length;
    const noStart = own.filter((unit) => unit.startUpCost <= 0).length;
    const figures = [
      `minimum run ${typical.minRunHours} h, minimum down ${typical.minDownHours} h, notice ${typical.startMinutes} min`,
      ...(noRamp > 0 ? [`${100 * typical.ramp}% of capacity a minute for ${noRamp} with no ramp`] : []),
      ...(noStart > 0 ? [`$${typical.startCostPerMw}/MW a start for ${noStart} with no start cost`] : []),
    ];
    return own.length > 0 ? [`Units of the class "${plant}" (${own.length}): ${figures.join('; ')}.`] : [];
  });
}

/** The units as market generators. What the file does not say is added to `assumed`. */
export function generatorsOf(all: MatpowerUnit[], customerAt: (bus: string) => string, assumed: string[]): Generator[] {
  const usable = ({ minMw, maxMw, cost }: MatpowerUnit): boolean => minMw <= maxMw && isConvex(cost, minMw, maxMw);
  const units = all.filter((unit) => unit.maxMw > 0 && usable(unit));
  const tell = (what: string, among: MatpowerUnit[], test: (unit: MatpowerUnit) => boolean): void => {
    assumed.push(
      ...counted(
        what,
        among.filter(test).map(({ id }) => id),
      ),
    );
  };
  tell(
    'Units that cannot generate, such as condensers and dispatchable loads, are left out',
    all,
    (unit) => unit.maxMw <= 0,
  );
  tell(
    'Units with PMIN over PMAX or a falling marginal cost are left out',
    all,
    (unit) => unit.maxMw > 0 && !usable(unit),
  );
  tell('Units that are off in the file may be committed', units, (unit) => !unit.on);
  tell(`Quadratic and higher costs become ${CURVED_STEPS} equal steps`, units, (unit) => isCurved(unit.cost));
  tell('A negative PMIN becomes 0', units, (unit) => unit.minMw < 0);
  tell('Shut-down costs are left out', units, (unit) => unit.shutDownCost !== 0);
  tell(
    'Wind and solar units are forecast at PMAX in every hour, and can be dispatched down to 0',
    units,
    (unit) => !(classOf(unit) in TYPICAL),
  );
  assumed.push(...typicalFigures(units));
  return units.map((unit) => generatorOf(unit, customerAt(unit.bus)));
}
