import { z } from 'zod';

const MOST_HOURS = 8784;
/** Published files carry rounding noise. */
const NOISE_MW = 1e-4;

const number = z.number().min(-1e10).max(1e10);
const amount = z.number().min(0).max(1e10);
const flag = z.union([z.literal([0, 1]), z.boolean()], 'Expected 0 or 1').transform(Boolean);
export const hourCount = z.int().min(1).max(MOST_HOURS);

function rises<T>(list: T[], of: (item: T) => number): boolean {
  return list.every((item, k) => k === 0 || of(item) >= of(list[k - 1]));
}

export const thermalSchema = z
  .object({
    must_run: flag,
    power_output_minimum: amount,
    power_output_maximum: amount,
    ramp_up_limit: amount,
    ramp_down_limit: amount,
    ramp_startup_limit: amount,
    ramp_shutdown_limit: amount,
    time_up_minimum: amount,
    time_down_minimum: amount,
    power_output_t0: amount,
    unit_on_t0: flag,
    time_up_t0: amount,
    time_down_t0: amount,
    startup: z
      .array(z.object({ lag: amount, cost: amount }))
      .max(100)
      .refine((list) => rises(list, (s) => s.lag) && rises(list, (s) => s.cost), 'Lags and costs must not fall'),
    piecewise_production: z
      .array(z.object({ mw: amount, cost: number }))
      .min(1)
      .max(1000)
      .refine((list) => rises(list, (point) => point.mw), 'The MW must not fall'),
  })
  .superRefine(({ piecewise_production: points, power_output_minimum: min, power_output_maximum: max }, context) => {
    const [first, last] = [points[0]?.mw, points.at(-1)?.mw ?? max];
    if (min > max)
      context.addIssue({ code: 'custom', path: ['power_output_minimum'], message: 'It is over the maximum' });
    else if (Math.abs(first - min) > NOISE_MW || last < max - NOISE_MW) {
      const message = `It runs from ${first} to ${last} MW, and must run from the minimum, ${min}, to the maximum, ${max}`;
      context.addIssue({ code: 'custom', path: ['piecewise_production'], message });
    }
  });

export function hourly(hours: number): z.ZodArray<z.ZodNumber> {
  return z.array(amount).length(hours, `Expected one value for each of the ${hours} time periods`);
}

export function renewableSchema(
  hours: number,
): z.ZodType<{ power_output_minimum: number[]; power_output_maximum: number[] }> {
  return z
    .object({ power_output_minimum: hourly(hours), power_output_maximum: hourly(hours) })
    .refine((unit) => !unit.power_output_minimum.some((mw, t) => mw > unit.power_output_maximum[t]), {
      message: 'The minimum is over the maximum in some period',
    });
}
