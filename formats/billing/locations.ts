import type { Location } from '../../market/case/billing.js';
import type { System } from '../../market/case/system.js';
import { kindOf, type Reporter } from '../table/ids.js';

export function idsOf(items: readonly { id: string }[]): Set<string> {
  return new Set(items.map(({ id }) => id));
}

type Kind = Location['kind'] | 'generator';
export type Locate = (
  sheet: Reporter,
  at: { row: number; column: string },
  id: string,
  kind?: Kind,
) => Location | undefined;

/** Finds where a name is priced, or reports that it is unknown or ambiguous. A generator stands for its bus. */
export function locator(system: System): Locate {
  const known = {
    zone: idsOf(system.zones),
    bus: idsOf(system.buses),
    proxy: idsOf(system.proxies),
    generator: idsOf(system.generators),
  };
  return (sheet, at, id, stated) => {
    const kind = kindOf<Kind>(sheet, at, id, stated, known);
    if (kind !== 'generator') return kind && { kind, id };
    return { kind: 'bus', id: system.generators.find((generator) => generator.id === id)?.bus ?? '' };
  };
}
