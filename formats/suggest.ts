const MOST_LISTED = 12;
const LONGEST_COMPARED = 80;

/** A name without its case, spacing and punctuation: "Upper (MW)" and "upper_mw" are one. */
export function fold(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Edits, with a swap of neighbours counted as one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, replaced, swapped ? rows[i - 2][j - 2] + 1 : Infinity);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The known name that a misspelt one most likely means, if any is close. */
export function closest(name: string, known: Iterable<string>): string | undefined {
  const typed = fold(name).slice(0, LONGEST_COMPARED);
  let best: string | undefined;
  let fewest = Math.floor(typed.length / 3) + 1;
  let extended: string | undefined;
  for (const candidate of known) {
    const folded = fold(candidate);
    const shorter = Math.min(folded.length, typed.length);
    if (shorter >= 3 && (folded.startsWith(typed) || typed.startsWith(folded))) extended ??= candidate;
    if (Math.abs(folded.length - typed.length) >= fewest) continue;
    const edits = distance(typed, folded);
    if (edits < fewest) [best, fewest] = [candidate, edits];
  }
  return best ?? extended;
}

/** A remedy for an unknown name: the likely one, else the few there are, else `otherwise`. */
export function suggest(name: string, known: Iterable<string>, otherwise = 'Check its spelling.'): string {
  const names = [...known];
  const likely = closest(name, names);
  if (likely !== undefined) return `Did you mean ${quote(likely)}?`;
  return names.length > 0 && names.length <= MOST_LISTED ? `Use one of: ${names.join(', ')}.` : otherwise;
}

/** A user's text for a message: short, and with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** "A, B, C and 4 more". */
export function someOf(names: readonly string[], most = 5): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}
