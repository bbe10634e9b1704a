import { z } from 'zod';
import type { CostCurve } from '../../market/model/problem.js';
import type { CommitmentCase, ThermalUnit } from '../../market/standalone/commitment-case.js';
import { InputError, type InputProblem, refuseIfAny } from '../input-error.js';
import { LIMITS } from '../limits.js';
import { readText } from '../text-file.js';
import { hourCount, hourly, renewableSchema, thermalSchema } from './schema.js';

/** More would not fit in the solver's 2 GiB. */
const MOST_UNIT_HOURS = 250_000;

type Thermal = z.output<typeof thermalSchema>;

/** To a binary fraction, so that 2.2 hours less 1.2 is one hour and no more. */
function exactHours(hours: number): number {
  return Math.round(hours * 2 ** 20) / 2 ** 20;
}

/** The format's cost is the cheapest mix of the points, which is their lower convex hull. */
function curveOf({ piecewise_production, power_output_minimum }: Thermal): CostCurve {
  const hull: Thermal['piecewise_production'] = [];
  const slope = (a: (typeof hull)[number], b: (typeof hull)[number]): number => (b.cost - a.cost) / (b.mw - a.mw);
  for (const point of piecewise_production) {
    if (hull.length > 0 && point.mw - hull[hull.length - 1].mw < 1e-9) continue;
    for (let k = hull.length - 1; k > 0 && slope(hull[k], point) <= slope(hull[k - 1], hull[k]); k--) hull.pop();
    hull.push(point);
  }
  const steps = hull.slice(1).map((point, k) => ({ upToMw: point.mw, price: slope(hull[k], point) }));
  return { baseMw: power_output_minimum, baseCostPerHour: hull[0].cost, steps };
}

function thermalUnit(id: string, unit: Thermal): ThermalUnit {
  const on = unit.unit_on_t0;
  return {
    id,
    mustRun: unit.must_run,
    maxMw: unit.power_output_maximum,
    curve: curveOf(unit),
    startUp: unit.startup.map(({ lag, cost }) => ({ offlineHours: lag, cost })),
    rampUpMwPerHour: unit.ramp_up_limit,
    rampDownMwPerHour: unit.ramp_down_limit,
    startMw: Math.min(unit.ramp_startup_limit, unit.power_output_minimum + unit.ramp_up_limit),
    stopMw: Math.min(unit.ramp_shutdown_limit, unit.power_output_minimum + unit.ramp_down_limit),
    minRunHours: exactHours(unit.time_up_minimum),
    minDownHours: exactHours(unit.time_down_minimum),
    initial: { on, hours: exactHours(on ? unit.time_up_t0 : unit.time_down_t0), outputMw: unit.power_output_t0 },
  };
}

/** Looks at the brackets alone, before anything is built from them. */
function isTooDeep(text: string): boolean {
  let [depth, inString] = [0, false];
  for (let at = 0; at < text.length && depth <= LIMITS.nesting; at++) {
    const character = text[at];
    if (character === '\\') at++;
    else if (character === '"') inString = !inString;
    else if (inString) continue;
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
  }
  return depth > LIMITS.nesting;
}

function jsonOf(text: string, file: string): unknown {
  if (isTooDeep(text)) {
    const message = `It is nested over the limit of ${LIMITS.nesting} levels.`;
    throw new InputError([{ file, message, remedy: 'Name a PGLib-UC file.' }]);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    const row = position === undefined ? undefined : text.slice(0, Number(position)).split('\n').length;
    throw new InputError([{ file, row, message: `This is not JSON: ${message}.`, remedy: 'Name a PGLib-UC file.' }]);
  }
}

/** Checked in place: a copy would lose a unit called `__proto__`. */
const byName = z.custom<Record<string, unknown>>(
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  'Expected an object',
);

export function parsePglibUc(text: string, file: string): CommitmentCase {
  const problems: InputProblem[] = [];
  const check = <T>(schema: z.ZodType<T>, value: unknown, ...path: string[]): T => {
    const result = schema.safeParse(value);
    for (const issue of result.error?.issues.slice(0, Math.max(0, LIMITS.problemsPerFile - problems.length)) ?? []) {
      const message = `${[...path, ...issue.path].join('.') || 'The file'}: ${issue.message}.`;
      problems.push({ file, message, remedy: 'Correct it to fit the PGLib-UC format.' });
    }
    return result.data as T;
  };
  const outline = z.looseObject({
    time_periods: hourCount,
    thermal_generators: byName,
    renewable_generators: byName.default({}),
  });
  const json = check(outline, jsonOf(text, file));
  refuseIfAny(problems);

  const hours = json.time_periods;
  const unitHours = hours * Object.keys(json.thermal_generators).length;
  if (unitHours > MOST_UNIT_HOURS) {
    const message = `It has ${unitHours} thermal unit-hours, over the limit of ${MOST_UNIT_HOURS}.`;
    throw new InputError([{ file, message, remedy: 'Commit fewer time periods at once.' }]);
  }
  const each = <T>(group: 'thermal_generators' | 'renewable_generators', schema: z.ZodType<T>): [string, T][] =>
    Object.entries(json[group]).map(([id, unit]) => [id, check(schema, unit, group, id)]);
  const loadMw = check(hourly(hours), json.demand, 'demand');
  const reserveMw = check(hourly(hours), json.reserves ?? Array(hours).fill(0), 'reserves');
  const thermal = each('thermal_generators', thermalSchema);
  const renewable = each('renewable_generators', renewableSchema(hours));
  refuseIfAny(problems);
  return {
    loadMw,
    reserveMw,
    thermal: thermal.map(([id, unit]) => thermalUnit(id, unit)),
    renewable: renewable.map(([id, unit]) => ({
      id,
      minMw: unit.power_output_minimum,
      maxMw: unit.power_output_maximum,
    })),
  };
}

export async function readPglibUc(path: string): Promise<CommitmentCase> {
  const text = await readText(path);
  if (text !== undefined) return parsePglibUc(text, path);
  throw new InputError([{ file: path, message: 'There is no such file.', remedy: 'Name a PGLib-UC .json file.' }]);
}
