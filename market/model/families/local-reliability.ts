import type { GroupFamily } from '../model.js';

/** [local-reliability], 17.1.3. Assumption: a shortfall is priced at the Transmission Shortage Cost. */
export const localReliability: GroupFamily = {
  covers: ({ capacityRules }, unit) => capacityRules.some((rule) => rule.units.includes(unit)),
  add: ({ problem, program, units, hours }) =>
    problem.capacityRules.map((rule) =>
      problem.points.map((_, t) => {
        const short = program.newColumn(problem.penalties.transmissionShortage * hours[t], 0, Infinity);
        for (const i of rule.units) program.add(units[i][t].on, problem.units[i].points[t].ceilingMw);
        program.addColumn(short, 1).endRow(rule.committedMw, Infinity);
        return short;
      }),
    ),
};
