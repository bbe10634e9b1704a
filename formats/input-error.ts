/** One thing wrong with a user's input, and what to do about it. */
export interface InputProblem {
  file: string;
  /** As a spreadsheet or an editor numbers it, from 1. */
  row?: number;
  column?: string;
  message: string;
  remedy: string;
}

export function describeProblem({ file, row, column, message, remedy }: InputProblem): string {
  const place = [file, row !== undefined && `row ${row}`, column !== undefined && `column ${column}`];
  return `${place.filter(Boolean).join(', ')}: ${message} ${remedy}`;
}

/** Input that cannot be used. It carries every problem found, so that one round of edits can fix them all. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(readonly problems: InputProblem[]) {
    const lines = problems.map(describeProblem);
    super(lines.length === 1 ? lines[0] : [`${lines.length} problems in the input:`, ...lines].join('\n  '));
  }
}

/** Throws the problems, if there are any, in the order of their files and rows. */
export function refuseIfAny(problems: InputProblem[]): void {
  if (problems.length === 0) return;
  const files = [...new Set(problems.map((problem) => problem.file))];
  throw new InputError(
    problems.toSorted((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.row ?? 0) - (b.row ?? 0)),
  );
}
