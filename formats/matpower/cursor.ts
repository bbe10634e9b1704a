/** Something in a file that this reader cannot follow. */
export class Unreadable extends Error {
  constructor(
    readonly line: number,
    message: string,
    readonly remedy = 'Correct it, or write the result with savecase in MATPOWER.',
  ) {
    super(message);
  }
}

const BLANK = /[^\S\n]+|[%#].*|\.\.\..*\n?/y;
export const QUOTED = /'[^'\n]*'(?:'[^'\n]*'){0,100}|"[^"\n]*"(?:"[^"\n]*"){0,100}/y;

/** Blanks out the lines from `%{` to `%}`, which nest. */
function withoutBlockComments(text: string): string {
  if (!/[%#]\{/.test(text)) return text;
  let depth = 0;
  const lines = text.split('\n').map((line) => {
    const mark = line.trim().replace('#', '%');
    if (mark === '%{') depth++;
    const kept = depth > 0 ? '' : line;
    if (mark === '%}' && depth > 0) depth--;
    return kept;
  });
  return lines.join('\n');
}

/** A place in MATLAB text. */
export class Cursor {
  readonly text: string;
  at = 0;
  private counted = 0;
  private lines = 1;

  constructor(text: string) {
    this.text = withoutBlockComments(text.replace(/\r\n?/g, '\n'));
  }

  get line(): number {
    for (; this.counted < this.at; this.counted++) if (this.text[this.counted] === '\n') this.lines++;
    for (; this.counted > this.at; this.counted--) if (this.text[this.counted - 1] === '\n') this.lines--;
    return this.lines;
  }

  get ended(): boolean {
    return this.at >= this.text.length;
  }

  /** Moves past a match of a sticky pattern that begins exactly here. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    const found = this.text.slice(this.at, pattern.lastIndex);
    this.at = pattern.lastIndex;
    return found;
  }

  /** Moves past spaces, comments and continued lines, and says whether there were any. */
  skipBlank(): boolean {
    const from = this.at;
    while (this.match(BLANK) !== undefined);
    return this.at > from;
  }

  take(pattern: RegExp): string | undefined {
    this.skipBlank();
    return this.match(pattern);
  }

  expect(pattern: RegExp, what: string): string {
    const found = this.take(pattern);
    if (found !== undefined) return found;
    const next = /^\S{1,20}/.exec(this.text.slice(this.at, this.at + 20))?.[0];
    const seen = next ? JSON.stringify(next) : `the end of the ${this.ended ? 'file' : 'line'}`;
    throw new Unreadable(this.line, `Expected ${what}, but found ${seen}.`);
  }

  /** Moves to the end of a statement without understanding it. */
  skipStatement(): void {
    const { line } = this;
    let depth = 0;
    for (this.skipBlank(); !this.ended; this.skipBlank()) {
      const character = this.text[this.at];
      if (depth <= 0 && ';,\n'.includes(character)) return;
      const transposes = character === "'" && /[\w)\]}.']/.test(this.text[this.at - 1] ?? '');
      if (!transposes && this.match(QUOTED) !== undefined) continue;
      if ('([{'.includes(character)) depth++;
      if (')]}'.includes(character)) depth--;
      this.at++;
    }
    if (depth > 0) {
      throw new Unreadable(line, 'A bracket opened here is never closed.', 'Close it, or fetch the whole file again.');
    }
  }
}
