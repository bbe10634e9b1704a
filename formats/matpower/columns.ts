const names = (list: string): string[] => list.split(' ');

/** MATPOWER's names for the columns of each table, in order. */
export const COLUMNS = {
  bus: names('BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN'),
  gen: names(
    'GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30',
  ),
  branch: names('F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX'),
  gencost: names('MODEL STARTUP SHUTDOWN NCOST COST'),
  dcline: names('F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1'),
  chgtab: names('CT_LABEL CT_PROB CT_TABLE CT_ROW CT_COL CT_CHGTYPE CT_NEWVAL'),
};
export type TableName = keyof typeof COLUMNS;

const NUMBERED_FROM_ONE = [
  COLUMNS.bus,
  COLUMNS.gen,
  COLUMNS.branch,
  COLUMNS.gencost,
  COLUMNS.chgtab,
  names('PQ PV REF NONE'),
  names('PW_LINEAR POLYNOMIAL'),
  names('CT_REP CT_REL CT_ADD'),
  names(
    'CT_TBUS CT_TGEN CT_TBRCH CT_TAREABUS CT_TAREAGEN CT_TAREABRCH CT_TLOAD CT_TAREALOAD CT_TGENCOST CT_TAREAGENCOST',
  ),
  names('CT_LOAD_ALL_PQ CT_LOAD_FIX_PQ CT_LOAD_DIS_PQ CT_LOAD_ALL_P CT_LOAD_FIX_P CT_LOAD_DIS_P'),
];

/** What MATLAB and MATPOWER's `define_constants` give a case file. */
export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ...NUMBERED_FROM_ONE.flatMap((list) => list.map((name, k): [string, number] => [name, k + 1])),
  ...Object.entries({ Inf: Infinity, inf: Infinity, NaN: Number.NaN, nan: Number.NaN, pi: Math.PI, true: 1, false: 0 }),
  ...Object.entries({ CT_MODCOST_F: -1, CT_MODCOST_X: -2 }),
]);
