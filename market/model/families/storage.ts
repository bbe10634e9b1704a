import { column } from '../program-builder.js';
import type { UnitAt } from './energy.js';

/** Reserves and regulation must be able to run this long on what is stored. */
const SUSTAINED_HOURS = 1;

/** These only break ties, in $/MWh: together they are too small to show in a posted price. */
const CHARGING_PRICE = 1e-5;
const OFF_SCHEDULE_PRICE = 2.5e-5;

/**
 * [stored-energy], [cycling], [stored-reserve], [stored-room], [stored-schedule] and [stored-target]. All are
 * assumptions: 17.1 has no storage model. So is [direction], which commitment/directions.ts imposes where it is broken.
 */
export function addStorage({ model, unit, variables, reach, t }: UnitAt): void {
  const { reservoir } = unit;
  if (!reservoir) return;
  const { program } = model;
  const hours = model.hours[t];
  const own = variables[t];
  const inflowMwh = (unit.points[t].inflowMw ?? 0) * hours;
  const before = variables[t - 1]?.stored;

  own.stored = program.newColumn(0, 0, reservoir.capacityMwh);
  const spill = inflowMwh > 0 ? program.newColumn(0, 0, inflowMwh) : undefined;
  program.addColumn(own.stored, 1).add(own.output, hours);
  if (own.charge !== undefined) program.addColumn(own.charge, (1 - reservoir.roundTripEfficiency) * hours);
  if (spill !== undefined) program.addColumn(spill, 1);
  if (before !== undefined) program.addColumn(before, -1);
  const gainedMwh = inflowMwh + (t === 0 ? reservoir.initialMwh : 0);
  own.storageRow = program.endRow(gainedMwh, gainedMwh);

  const { lowerMw, upperMw } = reach[t];
  if (own.charge !== undefined) program.charge(column(own.charge), CHARGING_PRICE * hours);
  if (own.charge !== undefined && upperMw > 0) {
    // The nearest that a linear row comes to one direction at a time.
    program.add(own.output).addColumn(own.charge, 1 - upperMw / lowerMw);
    own.reserveRows.push([program.endRow(-Infinity, upperMw), 1]);
  }
  const services = Object.values(own.services).filter((index) => index !== undefined);
  if (services.length > 0) {
    for (const service of services) program.addColumn(service, SUSTAINED_HOURS);
    program.addColumn(own.stored, -1).endRow(-Infinity, 0);
  }
  const { regulation } = own.services;
  // A unit that cannot charge regulates down by holding its output back, and can spill.
  if (regulation !== undefined && unit.points[t].floorMw < 0)
    program.addColumn(regulation, SUSTAINED_HOURS).addColumn(own.stored, 1).endRow(-Infinity, reservoir.capacityMwh);
  if (t === 0 && reservoir.scheduledMwh !== undefined) {
    const [under, over] = [0, 1].map(() => program.newColumn(OFF_SCHEDULE_PRICE, 0, Infinity));
    program.addColumn(own.stored, 1).addColumn(under, 1).addColumn(over, -1);
    program.endRow(reservoir.scheduledMwh, reservoir.scheduledMwh);
  }
  if (t === variables.length - 1) {
    const short = program.newColumn(reservoir.shortPrice, 0, Infinity);
    const surplus = program.newColumn(-reservoir.surplusPrice, 0, Infinity);
    program.addColumn(own.stored, 1).addColumn(short, 1).addColumn(surplus, -1);
    program.endRow(reservoir.targetMwh, reservoir.targetMwh);
  }
}
