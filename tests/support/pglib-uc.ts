// The rules of the PGLib-UC format, read straight from a file's JSON, sharing nothing with the model builder.

const SLACK = 2e-3;

export function thermal(fields = {}) {
  const { min = 20, max = 100, price = 10, noLoad = 0, ...rest } = fields;
  return {
    ...{ must_run: 0, power_output_minimum: min, power_output_maximum: max },
    ...{ ramp_up_limit: max, ramp_down_limit: max, ramp_startup_limit: max, ramp_shutdown_limit: max },
    ...{ time_up_minimum: 1, time_down_minimum: 1, power_output_t0: 0, unit_on_t0: 0, time_up_t0: 0, time_down_t0: 9 },
    startup: [{ lag: 1, cost: 0 }],
    piecewise_production: [min, max].map((mw) => ({ mw, cost: noLoad + mw * price })),
    ...rest,
  };
}

export function pglibCase(demand, units, rest = {}) {
  return {
    time_periods: demand.length,
    demand,
    reserves: demand.map(() => 0),
    thermal_generators: units,
    renewable_generators: {},
    ...rest,
  };
}

function productionCost(points, mw) {
  const k = Math.max(1, points.findLastIndex((point, i) => i < points.length - 1 && point.mw <= mw) + 1);
  const [a, b] = [points[k - 1], points[k]];
  return b ? a.cost + ((b.cost - a.cost) * (mw - a.mw)) / (b.mw - a.mw) : a.cost;
}

/** What a schedule costs, and every rule that it breaks. */
export function judge(json, units) {
  const broken = [];
  let cost = 0;
  for (const { id, on, outputMw, reserveMw } of units) {
    const unit = json.thermal_generators[id];
    const atMost = (rule, t, value, limit) => value > limit + SLACK && broken.push(`${id}, hour ${t + 1}: ${rule}`);
    if (!unit) {
      const { power_output_minimum: min, power_output_maximum: max } = json.renewable_generators[id];
      for (const [t, mw] of outputMw.entries()) atMost('range', t, Math.max(mw - max[t], min[t] - mw, reserveMw[t]), 0);
      continue;
    }
    const min = unit.power_output_minimum;
    let was = {
      on: Boolean(unit.unit_on_t0),
      mw: unit.power_output_t0,
      reserve: 0,
      hours: unit.time_up_t0 + unit.time_down_t0,
    };
    for (const [t, mw] of outputMw.entries()) {
      const rise = (on[t] ? mw - min : 0) - (was.on ? was.mw - min : 0);
      atMost('must run', t, unit.must_run, Number(on[t]));
      atMost('minimum', t, on[t] ? min : 0, mw);
      atMost('maximum', t, mw + reserveMw[t], on[t] ? unit.power_output_maximum : 0);
      atMost('ramp up', t, rise + reserveMw[t], unit.ramp_up_limit);
      atMost('ramp down', t, -rise, unit.ramp_down_limit);
      if (on[t] !== was.on) {
        atMost('minimum time', t, on[t] ? unit.time_down_minimum : unit.time_up_minimum, was.hours);
        if (on[t]) atMost('start limit', t, mw + reserveMw[t], unit.ramp_startup_limit);
        else atMost('stop limit', t, was.mw + was.reserve, unit.ramp_shutdown_limit);
        if (on[t]) cost += (unit.startup.findLast(({ lag }) => lag <= was.hours) ?? unit.startup[0]).cost;
      }
      if (on[t]) cost += productionCost(unit.piecewise_production, mw);
      was = { on: on[t], mw, reserve: reserveMw[t], hours: on[t] === was.on ? was.hours + 1 : 1 };
    }
  }
  for (const [t, mw] of json.demand.entries()) {
    const total = (field) => units.reduce((sum, unit) => sum + unit[field][t], 0);
    if (Math.abs(total('outputMw') - mw) > 0.02) broken.push(`hour ${t + 1}: balance`);
    if (total('reserveMw') < json.reserves[t] - 0.02) broken.push(`hour ${t + 1}: reserve`);
  }
  return { cost, broken };
}
