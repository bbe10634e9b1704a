import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const NOT_SOURCE = /^(?:\.|node_modules$|dist$|tests$|examples$|docs$|cdk\.out$)/;

function sourceFiles(folder = '.'): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (NOT_SOURCE.test(entry.name)) return [];
    return entry.isDirectory() ? sourceFiles(path) : /\.tsx?$/.test(path) ? [path] : [];
  });
}

/** Each relative import as a pair of files. Type imports, re-exports and dynamic imports all count. */
function importsIn(sources: Record<string, string>): string[][] {
  return Object.entries(sources).flatMap(([file, text]) =>
    ts.preProcessFile(text).importedFiles.flatMap(({ fileName }) => {
      if (!fileName.startsWith('.')) return [];
      const path = posix.join(posix.dirname(file), fileName).replace(/^dist\//, '');
      const target = ['.ts', '.tsx'].map((end) => path.replace(/(\.[jt]sx?)?$/, end)).find((name) => name in sources);
      if (!target && !existsSync(path)) throw new Error(`${file} imports ${fileName}, which is not in the source.`);
      return target ? [[file, target]] : [];
    }),
  );
}

/** A file's folder, cut to a depth. The files at the root are in different layers, so each stands alone. */
const folderOf = (depth: number) => (file: string) => file.split('/').slice(0, -1).slice(0, depth).join('/') || file;

/** The cycles among files or groups of files, each as the imports that make it. */
function cyclesIn(imports: string[][], groupOf = (file: string) => file): string[][] {
  const edges = new Map<string, Map<string, string>>();
  for (const [file, target] of imports) {
    const [from, to] = [groupOf(file), groupOf(target)];
    if (from !== to) edges.set(from, (edges.get(from) ?? new Map()).set(to, `${file} -> ${target}`));
  }
  const cycles: string[][] = [];
  const done = new Set<string>();
  const visit = (group: string, path: string[], via: string[]) => {
    if (path.includes(group)) cycles.push(via.slice(path.indexOf(group)));
    else if (!done.has(group)) {
      for (const [next, edge] of edges.get(group) ?? []) visit(next, [...path, group], [...via, edge]);
      done.add(group);
    }
  };
  for (const group of edges.keys()) visit(group, [], []);
  return cycles;
}

const imports = importsIn(Object.fromEntries(sourceFiles().map((file) => [file, readFileSync(file, 'utf8')])));

test('the imports of every layer are read', () => {
  const layers = [
    'cli',
    'console',
    'index.ts',
    'runs',
    'infra',
    'workflows',
    'activities',
    'record',
    'formats',
    'market',
  ];
  expect(imports.map(([file]) => folderOf(1)(file))).toEqual(expect.arrayContaining(layers));
});

test('no files import each other in a cycle', () => {
  expect(cyclesIn(imports)).toEqual([]);
});

test.each([1, 2, Infinity])('no folders, to a depth of %d, import each other in a cycle', (depth) => {
  expect(cyclesIn(imports, folderOf(depth))).toEqual([]);
});

test('a cycle is found through a type import, a re-export and a dynamic import', () => {
  const madeUp = importsIn({
    'x/a.ts': "import type { B } from './b.js';",
    'x/b.ts': "export * from './c.js';",
    'x/c.tsx': "export const load = () => import('./a.js');",
    'x/d.ts': "import './a.js'; // import './d.js';",
  });
  expect(cyclesIn(madeUp)).toEqual([['x/a.ts -> x/b.ts', 'x/b.ts -> x/c.tsx', 'x/c.tsx -> x/a.ts']]);
});

test('a cycle between a folder and its subfolder is found, though no files form one', () => {
  const madeUp = importsIn({
    'x/top.ts': "import './y/middle.js';",
    'x/y/middle.ts': "type Base = import('../base.js').Base;",
    'x/base.ts': '',
  });
  expect(cyclesIn(madeUp)).toEqual([]);
  expect(cyclesIn(madeUp, folderOf(Infinity))).toEqual([['x/top.ts -> x/y/middle.ts', 'x/y/middle.ts -> x/base.ts']]);
});
