export type Params = Record<string, string | undefined>;

/** A view's name and its parameters, spelt one way, so that a report can look its views up by address. */
export function addressOf(name: string, params: Params = {}): string {
  const query = new URLSearchParams(
    Object.entries(params).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
  query.sort();
  return `${name}${String(query) && '?'}${query}`;
}

export function parseAddress(address: string): { name: string; params: Params } {
  const [name, ...query] = address.split('?');
  return { name, params: Object.fromEntries(new URLSearchParams(query.join('?'))) };
}
