import type { Span } from '../../market/calendar/time.js';
import type { BindingConstraint } from '../../market/results/clearing.js';
import { linesFor, numberCell, textCell } from './csv.js';

export const CONSTRAINT_HEADER =
  'start,end,facility,kind,contingency,direction,flow_mw,limit_mw,violation_mw,shadow_price\n';

export function constraintLines(period: Span & { constraints: BindingConstraint[] }): string {
  const rows = period.constraints.map((limit) =>
    [
      textCell(limit.facility),
      limit.kind,
      textCell(limit.contingency ?? ''),
      limit.direction === 1 ? 'forward' : 'reverse',
      ...[limit.flowMw, limit.limitMw, limit.violationMw, limit.shadowPrice].map(numberCell),
    ].join(),
  );
  return linesFor(period, rows);
}
