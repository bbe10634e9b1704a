export function total<T>(items: Iterable<T>, term: (item: T, position: number) => number): number {
  let sum = 0;
  let position = 0;
  for (const item of items) sum += term(item, position++);
  return sum;
}

/** Reads a record keyed by users' ids. */
export function own<T>(record: Readonly<Record<string, T>>, id: string): T | undefined {
  return Object.hasOwn(record, id) ? record[id] : undefined;
}

export function alike(a: unknown, b: unknown): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}
