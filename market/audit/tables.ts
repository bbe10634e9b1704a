import type { DispatchDate, Span } from '../calendar/time.js';
import type { Market } from '../case/timeline.js';
import type { AncillaryPrices } from '../results/clearing.js';

// What the audit reads of the billing tables and of a rebilling's corrections. docs/billing.md describes them.

type Service = keyof AncillaryPrices;

export interface StoredLocation {
  kind: 'bus' | 'zone' | 'proxy';
  id: string;
}

export interface Designation extends Span {
  kind: string;
  target: string;
  mw?: number;
  service?: Service;
  customer?: string;
}

export interface StoredClaim {
  date: DispatchDate;
  generator: string;
  kind: 'reliability' | 'I-R3' | 'I-R5';
  cents: number;
  alternateFuelCost?: number;
  gasCost?: number;
}

export interface StoredAmount {
  month: string;
  kind: string;
  cents: number;
  customer?: string;
  infraction?: string[];
  interest?: { percentPerYear: number; from: DispatchDate; to?: DispatchDate };
}

export type Activity = 'virtual' | 'tcc';

export interface StoredBilling {
  customers: { id: string; servicesTariff: boolean; rentShare: number }[];
  loads: { id: string; subzone?: string; district?: string; stationPower: boolean; meteredAtBus?: boolean }[];
  generators: { id: string; subzone?: string; scheduleClass?: string; limitedStorage?: boolean }[];
  tccs: (Span & {
    id: string;
    customer: string;
    injection: StoredLocation;
    withdrawal: StoredLocation;
    mw: number;
    createdBefore2010: boolean;
  })[];
  events: Designation[];
  claims: StoredClaim[];
  amounts: StoredAmount[];
  years: {
    year: number;
    isoCosts?: number;
    estimatedWithdrawalMwh?: number;
    rates: Partial<Record<Activity, number>>;
    revenueRequirements: Partial<Record<Activity, number>>;
  }[];
  activity: { month: string; activity: Activity; revenue: number; mwh: number }[];
  pastUnits: { month: string; customer: string; injectionMwh: number; withdrawalMwh: number; exportMwh: number }[];
}

export const NO_TABLES: StoredBilling = {
  ...{ customers: [], loads: [], generators: [], tccs: [], events: [] },
  ...{ claims: [], amounts: [], years: [], activity: [], pastUnits: [] },
};

export interface StoredCorrections {
  meters: (Span & { kind: 'generator' | 'load'; id: string } & ({ mw: number } | { mwh: number }))[];
  prices: (Span & {
    market: Market;
    location: StoredLocation;
    product: 'lbmp' | Service;
    price: number;
    energy?: number;
    losses?: number;
  })[];
  faults: (Span & { transaction: string; withinCustomerControl: boolean })[];
}
