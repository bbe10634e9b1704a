const NAMES_SHOWN = 4;

export function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

/** A few of the names, so that a summary stays one short line. */
export function some(names: readonly string[]): string {
  const distinct = [...new Set(names)];
  const more = distinct.length > NAMES_SHOWN ? ` and ${distinct.length - NAMES_SHOWN} more` : '';
  return distinct.slice(0, NAMES_SHOWN).join(', ') + more;
}

/** The clauses that apply, as one line. */
export function line(...clauses: (string | false | undefined)[]): string {
  return clauses.filter(Boolean).join('; ');
}
