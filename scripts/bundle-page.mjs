// Bundles the console's page with its libraries, so that it needs no network, and appends their licences.
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { build } from 'esbuild';

const { metafile } = await build({
  entryPoints: ['console/page/main.tsx'],
  outdir: 'dist/console/page',
  bundle: true,
  minify: true,
  metafile: true,
  legalComments: 'none',
  target: 'es2023',
});

const folders = Object.keys(metafile.inputs).flatMap((file) => file.match(/^.*node_modules\/[^/]+/) ?? []);
const licences = [...new Set(folders)].flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => /^(licen[cs]e|notice)(\.|$)/i.test(name))
    .map((name) => `${folder.split('/').at(-1)}\n\n${readFileSync(`${folder}/${name}`, 'utf8')}`),
);
appendFileSync('dist/console/page/main.js', `/*\n${licences.join('\n').replaceAll('*/', '').replaceAll('\r', '')}*/\n`);
