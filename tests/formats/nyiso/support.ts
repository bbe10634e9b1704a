import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TextReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js';
import { scratchFolder } from '../case-folder/support.js';

export const utc = (iso: string) => Date.parse(iso) / 1000;

export async function zipOf(files: Record<string, string>, options = {}) {
  const writer = new ZipWriter(new Uint8ArrayWriter(), {
    useWebWorkers: false,
    lastModDate: new Date(1e12),
    ...options,
  });
  for (const [name, text] of Object.entries(files)) await writer.add(name, new TextReader(text));
  return Buffer.from(await writer.close());
}

export async function folderOf(files: Record<string, string | Uint8Array>) {
  const folder = await scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

// These files are synthetic, in NYISO's layout.

export const LBMP_HEADER =
  'Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr),Marginal Cost Congestion ($/MWHr)';

/** The city's LBMP counts up from 1. */
export const lbmpFile = (stamps: string[], header = LBMP_HEADER) =>
  [header, ...stamps.map((stamp, k) => `${stamp},N.Y.C.,61761,${k + 1},0.5,-0.25`)].join('\r\n');

export const loadFile = (rows: [stamp: string, zone: string, mw: number | ''][]) =>
  [
    '"Time Stamp","Time Zone","Name","PTID","Load"',
    ...rows.map(([stamp, zone, mw]) => `"${stamp}","${zone}","N.Y.C.",61761,${mw}`),
  ].join('\r\n');

export const limitFile = (rows: [stamp: string, positive: number, negative: number][]) =>
  [
    'Timestamp,Interface Name,Point ID,Flow (MWH),Positive Limit (MWH),Negative Limit (MWH)',
    ...rows.map(([stamp, positive, negative]) => `${stamp},CENTRAL EAST - VC,23330,0,${positive},${negative}`),
  ].join('\r\n');

export const forecastFile = (stamps: string[], mw: number) =>
  [
    'Time Stamp,Capitl,Centrl,Dunwod,Genese,Hud Vl,Longil,Mhk Vl,Millwd,N.Y.C.,North,West,NYISO',
    ...stamps.map((stamp) => [stamp, ...Array(11).fill(mw), 11 * mw].join()),
  ].join('\n');
