import { faultsOf } from './laws.js';

/** Each way to make a draft a little smaller, the boldest first, as a change to a copy of it. */
function* cuts({ tables, series, settings }) {
  for (const [table, rows] of Object.entries(tables)) {
    yield (draft) => delete draft.tables[table];
    for (const row of rows) {
      const [column, id] = Object.entries(row)[0];
      const names = (other) => Object.values(other).some((cell) => `${cell}`.split(';').includes(id));
      const isRow = (other) => JSON.stringify(other) === JSON.stringify(row);
      yield (draft) => {
        draft.tables[table] = draft.tables[table]?.filter((other) => !isRow(other)) ?? [];
      };
      if (column === 'event') continue;
      yield (draft) => {
        for (const name of Object.keys(draft.tables)) draft.tables[name] = draft.tables[name].filter((r) => !names(r));
        for (const columns of Object.values(draft.series)) delete columns[id];
      };
    }
  }
  for (const [file, columns] of Object.entries(series))
    for (const [id, steps] of Object.entries(columns)) {
      yield (draft) => delete draft.series[file][id];
      for (const [minute] of steps.slice(1))
        yield (draft) => {
          draft.series[file][id] &&= draft.series[file][id].filter(([from]) => from !== minute);
        };
    }
  for (const [table, rows] of Object.entries(tables))
    for (const [k, row] of rows.entries())
      for (const column of Object.keys(row)) yield (draft) => delete draft.tables[table]?.[k]?.[column];
  for (const key of Object.keys(settings)) yield (draft) => delete draft.settings[key];
}

const standbyIn = ({ tables }) =>
  JSON.stringify(tables.generators?.filter((row) => row.generator?.startsWith('Standby')));
const kindOf = ([law, sentence]) => `${law} ${law === 'the audit passes' ? sentence.split(':')[0] : ''}`;

/** The draft with all taken out that it can lose and still have this kind of fault. */
export async function shrunk(draft, fault) {
  if (draft.isSmallest) return draft;
  // What makes a foreseen day feasible has to stay.
  const keepsPremise = (smaller) => !fault[0].includes('foreseen') || standbyIn(smaller) === standbyIn(draft);
  let smallest = draft;
  for (let before; before !== smallest; ) {
    before = smallest;
    for (const cut of cuts(before)) {
      const smaller = structuredClone(smallest);
      cut(smaller);
      if (JSON.stringify(smaller) === JSON.stringify(smallest) || !keepsPremise(smaller)) continue;
      const faults = await faultsOf(smaller, [fault[0]]).catch(() => []);
      if (faults.some((other) => kindOf(other) === kindOf(fault))) smallest = smaller;
    }
  }
  return smallest;
}
