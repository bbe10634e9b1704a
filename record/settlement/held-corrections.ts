import type { Corrections } from '../../market/settlement/positions/corrections.js';
import { encodeDocument, readDocuments } from '../documents.js';
import type { RunRecord } from '../run-record.js';

// A correction that changes no amount makes no version, but may come to matter: a price does once a meter is off its
// schedule. So it is held, in order, and the next version takes it up.

function folderOf(record: RunRecord): string {
  return `runs/${record.id}/held-corrections/`;
}

/** All that the run has ever held, oldest first. */
export async function heldCorrections(record: RunRecord): Promise<Corrections[]> {
  return readDocuments<Corrections>(record.blobs, (await record.blobs.list(folderOf(record))).sort());
}

/** `count` is how many were held when these were judged. False when another rebilling has added to them since. */
export function holdCorrections(record: RunRecord, corrections: Corrections, count: number): Promise<boolean> {
  const key = `${folderOf(record)}${String(count + 1).padStart(6, '0')}.json`;
  return record.blobs.putIfAbsent(key, encodeDocument(key, corrections));
}
