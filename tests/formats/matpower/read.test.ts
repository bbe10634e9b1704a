import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../formats/input-error.js';
import { parseMatpower } from '../../../formats/matpower/read.js';
import { costAt } from '../../../market/standalone/cost-function.js';
import { TRIANGLE } from '../../support/matpower.js';

const read = (text) => parseMatpower(text, 'case.m');
const edited = (from, to) => TRIANGLE.replace(from, to);

describe('the same case, written another way', () => {
  it.each(
    Object.entries({
      'Windows line ends': edited(/\n/g, '\r\n'),
      'old Mac line ends': edited(/\n/g, '\r'),
      commas: edited(/(?<=\d) (?=\d)/g, ', '),
      'no semicolons': edited(/;/g, ''),
      'tables on one line': edited(/\n(?= |\])/g, ' '),
      'comments with brackets and quotes': edited(/\n/g, " % it's ]; mpc.bus = [\n"),
      'a block comment': `${TRIANGLE}%{\nmpc.baseMVA = 1;\n%}\n`,
      'continued lines': edited(/ 230 /g, ' ... kV follows\n 230 '),
      'extra columns': edited(/0\.9;/g, '0.9 -3 NaN;'),
      'exponents and arithmetic': edited('150', '1.5d2').replace('80', '(170 - 10)/sqrt(4)'),
      'Inf for no limit': edited('0.1 0 0 0 0', '0.1 0 Inf Inf Inf'),
      'another structure name': edited(/mpc/g, 'grid'),
      'version 1': edited('function mpc', 'function [baseMVA, bus, gen, branch, areas, gencost]').replaceAll(
        'mpc.',
        '',
      ),
      'reactive costs': edited('30 0;', '30 0;\n 2 0 0 2 1 0;\n 2 0 0 2 1 0;'),
      'fields it cannot follow and does not need': `${TRIANGLE}mpc.note = sprintf('%d; ]', x');\nmpc.bus_name = {'A % ]'; 'O''B'};`,
      'kW turned to MW by code': `${edited('150', '150000')}[PQ, PV] = idx_bus;\nk = mpc.baseMVA * 10;\nmpc.bus(:, [PD, QD]) = mpc.bus(:, [PD QD]) / k;`,
      'a branch of code that is switched off': `${TRIANGLE}fixed = 0;\nif fixed\n mpc.gen(find(x), PMIN) = 5;\nend\n`,
    }),
  )('%s', (_, text) => {
    expect(text).not.toBe(TRIANGLE);
    expect(read(text)).toEqual(read(TRIANGLE));
  });
});

describe('what a case means', () => {
  it('a rating of 0 is no limit, and a tap of 0 is a line', () => {
    expect(
      read(TRIANGLE).branches.map(({ id, tap, normalMw, emergencyMw }) => [id, tap, normalMw, emergencyMw]),
    ).toEqual([
      ['1-2', 1, null, null],
      ['1-3', 1, 80, 160],
      ['2-3', 1, null, null],
    ]);
  });

  it('an isolated bus takes its units and branches with it', () => {
    const { buses, units, branchIds, warnings } = read(edited('2 2 0', '2 4 0'));
    expect([buses.length, units.length, branchIds]).toEqual([2, 1, [undefined, '1-3', undefined]]);
    expect(warnings).toEqual([expect.stringMatching(/Isolated.*: 2\./)]);
  });

  it('names stay text, and are made unique', () => {
    const { units } = read(`${TRIANGLE}mpc.gen_name = {'__proto__' 'CT' 'Oil'; '__proto__' 'ST' 'Coal'};`);
    expect(units.map(({ id, fuel }) => [id, fuel])).toEqual([
      ['__proto__', 'oil'],
      ['__proto__#2', 'coal'],
    ]);
  });

  it('a piecewise cost that is not convex follows its highest segment, with a warning', () => {
    const { units, warnings } = read(edited('2 0 0 2 10 0', '1 0 0 3 0 0 100 2000 200 3000'));
    expect([0, 100, 200].map((mw) => costAt(units[0].cost, mw))).toEqual([1000, 2000, 4000]);
    expect(warnings).toEqual([expect.stringMatching(/not convex.*gen-1/)]);
  });
});

describe('bad input', () => {
  it.each([
    [edited('2 3 0.01', '2 9 0.01'), /case.m, row 16, column T_BUS: There is no bus 9/],
    [edited('2 2 0', '1 2 0'), /row 6, column BUS_I: Bus 1 is listed twice/],
    [edited('150 0 0', '150 0'), /row 7: .* has 12 values, and others have 13/],
    [edited('150', '15O'), /row 7: Expected a space or comma after a value, but found "O"/],
    [edited('150', 'NaN'), /row 7, column PD: NaN cannot be used/],
    [edited('200 0', '200 300'), /row 10, column PMIN/],
    [edited('0 80', '0 -80'), /row 15, column RATE_A/],
    [edited('2 10 0', '3 -1 10 0'), /row 19, column COST: The marginal cost falls/],
    [edited('2 10 0', '3 10 0'), /row 19, column NCOST: 3 values must follow it, and 2 do/],
    [edited('  2 0 0 2 30 0;\n', ''), /1 rows for 2 generators/],
    [edited('mpc.gencost', 'mpc.other'), /There is no gencost table/],
    [edited('baseMVA = 100', 'baseMVA = 0'), /row 3: baseMVA/],
    [TRIANGLE.slice(0, -5), /row 18: A bracket opened here is never closed/],
    [`${TRIANGLE}mpc = scale_load(2, mpc);`, /row 22: "scale_load" is neither/],
    [`${TRIANGLE}for k = 1:3\n mpc.bus(1, PD) = 5;\nend`, /row 23: mpc.bus is changed by a loop/],
    [edited('150', `${'('.repeat(9999)}1${')'.repeat(9999)}`), /row 7: Brackets are nested/],
    [`${TRIANGLE}k = [${'1 '.repeat(9000)}];\nmpc.bus = mpc.bus(k, k);`, /row 23: The file makes more than/],
    ['', /There is no bus table/],
  ])('is refused by line: %#', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  it('never crashes the reader or yields a number that is not finite', () => {
    const scraps = [
      ...'[]{}();,\'"%\n =-:^/',
      '',
      '...',
      '%{\n',
      'Inf',
      'NaN',
      '1e999',
      '0',
      '4',
      'end',
      'if ',
      'mpc.bus',
      '__proto__',
    ];
    const edit = fc.tuple(fc.nat(TRIANGLE.length), fc.nat(6), fc.constantFrom(...scraps));
    const survives = (edits) => {
      const text = edits.reduce((t, [at, cut, scrap]) => t.slice(0, at) + scrap + t.slice(at + cut), TRIANGLE);
      let kase: unknown;
      try {
        kase = read(text);
      } catch (error) {
        return error instanceof InputError;
      }
      let finite = true;
      JSON.stringify(kase, (_, value) => {
        finite &&= typeof value !== 'number' || Number.isFinite(value);
        return value;
      });
      return finite;
    };
    fc.assert(fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), survives), { seed: 1, numRuns: 4000 });
  });
});
