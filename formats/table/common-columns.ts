import { z } from 'zod';
import { cell } from './index.js';

export const amount = z.number().min(0);
/** Far past any bid cap, and short of what would spoil a solve. */
export const price = z.number().min(-1e6).max(1e6);
export const ptid = z.int().min(0).optional().describe("NYISO's point identifier");
export const inService = z.boolean().default(true).describe('Whether it is in service');
export const marginMw = amount.optional().describe("Constraint reliability margin; by default the setting's");
export const market = z.enum(['day-ahead', 'real-time', 'both']).default('both').describe('The market that it is for');

export function id(description: string): z.ZodString {
  return cell.id().describe(description);
}

export function optionalId(description: string): z.ZodOptional<z.ZodString> {
  return cell.id().optional().describe(description);
}

export function limit(description: string): z.ZodDefault<z.ZodNullable<z.ZodNumber>> {
  return cell.limit().default(null).describe(description);
}

/** The hours of an offer, a bid or a transaction. */
export const WHEN = {
  start: cell.time().optional().describe("When it begins; by default with the case's load"),
  end: cell.time().optional().describe("When it ends; by default with the case's load"),
  daily_from: cell.clock().optional().describe('Holds only from this time of each day'),
  daily_to: cell.clock().optional().describe('Holds only until this time of each day'),
};

export const interfacePtid = ptid.describe("NYISO's point identifier, by which `lbmp import` finds its limits");
