import { clockLabel } from '../../market/calendar/time.js';
import type { Progress } from '../../record/progress.js';

export function position({ current }: Progress): string {
  if (!current) return 'all days settled';
  const stages = { 'day-ahead': 'day-ahead market', 'real-time': 'real time', settlement: 'settlement' };
  const clock = current.stage === 'real-time' && current.at ? ` ${clockLabel(current.at).slice(0, 5)}` : '';
  return `${current.date} ${stages[current.stage]}${clock}`;
}
