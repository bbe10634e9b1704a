export const EDITION_NAMES = ['2001', '2003', '2013', '2018'] as const;
export type EditionName = (typeof EDITION_NAMES)[number];

export type RtdPass = 'physical' | 'hybrid' | 'pricing';
export type DayAheadPass = '1A' | '1B' | '1C' | '2' | '3' | '4' | '5' | '6';

/** All that differs between the texts. The engine reads these fields and never an edition's name. */
export interface Edition {
  name: EditionName;
  rtdPasses: RtdPass[];
  rtdPointCount: number;
  exPostPrices: boolean;
  pinsRegulatingUnits: boolean;
  correctsPricingLimits: boolean;
  startsTenMinuteUnitsInRtd: boolean;
  dispatchedIntermittents: ('wind' | 'solar')[];
  /** 15 for RTC; 60 for its forerunner, the Balancing Market Evaluation. */
  commitmentEveryMinutes: 15 | 60;
  realTimeMitigation: boolean;
  /** With a third pass, local reliability rules wait for it; without, they bind from the first. */
  dayAheadPass3: boolean;
  /** Which Fixed Block Units the day-ahead dispatch may use, and so which pass 6 blocks on. */
  dayAheadBlocks: 'any' | 'committed';
  finalSchedules: 'pass-6' | 'pass-5-and-blocks';
  zonalWeights: 'predetermined' | 'load-mw';
  isoCommittedFixedFollow: 'own-request' | 'rtc';
  /** Steps inside the constraint reliability margin. Empty when the edition has no margin. */
  graduatedShortageCost: { upToMw: number; price: number }[];
  scarcityPricing: boolean;
  proxyPricing: 'dispatch' | 'section-I.E' | 'rules-1-52';
  scheduleSetToActualMw: { steam: number; extraRenewables: number };
  /** Where the edition's text states each price. */
  sections: { bus: string; zone: string; scarcityA: string; scarcityB: string };
}

const E2003: Edition = {
  name: '2003',
  rtdPasses: ['physical', 'hybrid', 'pricing'],
  rtdPointCount: 5,
  exPostPrices: false,
  pinsRegulatingUnits: true,
  correctsPricingLimits: false,
  startsTenMinuteUnitsInRtd: false,
  dispatchedIntermittents: [],
  commitmentEveryMinutes: 15,
  realTimeMitigation: true,
  dayAheadPass3: true,
  dayAheadBlocks: 'any',
  finalSchedules: 'pass-6',
  zonalWeights: 'predetermined',
  isoCommittedFixedFollow: 'own-request',
  graduatedShortageCost: [],
  scarcityPricing: true,
  proxyPricing: 'section-I.E',
  scheduleSetToActualMw: { steam: 365, extraRenewables: 50 },
  sections: { bus: 'I.C', zone: 'I.D', scarcityA: 'I.A.2.a', scarcityB: 'I.A.2.b' },
};

const E2001: Edition = {
  ...E2003,
  name: '2001',
  rtdPointCount: 1,
  exPostPrices: true,
  commitmentEveryMinutes: 60,
  realTimeMitigation: false,
  dayAheadPass3: false,
  scarcityPricing: false,
  proxyPricing: 'dispatch',
  sections: { ...E2003.sections, bus: 'I', zone: 'I' },
};

const E2013: Edition = {
  ...E2003,
  name: '2013',
  pinsRegulatingUnits: false,
  correctsPricingLimits: true,
  startsTenMinuteUnitsInRtd: true,
  dispatchedIntermittents: ['wind'],
  dayAheadPass3: false,
  dayAheadBlocks: 'committed',
  finalSchedules: 'pass-5-and-blocks',
  zonalWeights: 'load-mw',
  isoCommittedFixedFollow: 'rtc',
  proxyPricing: 'rules-1-52',
  scheduleSetToActualMw: { steam: 499, extraRenewables: 1000 },
  sections: { bus: '17.1.1', zone: '17.1.5', scarcityA: '17.1.2.2', scarcityB: '17.1.2.3' },
};

const E2018: Edition = {
  ...E2013,
  name: '2018',
  rtdPasses: ['physical', 'pricing'],
  dispatchedIntermittents: ['wind', 'solar'],
  graduatedShortageCost: [
    { upToMw: 5, price: 350 },
    { upToMw: 20, price: 1175 },
  ],
};

export const EDITIONS: Record<EditionName, Edition> = { 2001: E2001, 2003: E2003, 2013: E2013, 2018: E2018 };
