/** Spans and profiles whose changes fall mostly in the hours that are dispatched. */
export function timingFor({ whole, one, several }, { days, hours }) {
  const reach = 60 * (24 * (days - 1) + Math.min(hours, 22));
  const moment = (grid) => grid * whole(0, Math.floor(reach / grid));
  return {
    moment,
    span: (grid = one(1, 5, 15, 60)) => {
      const start = moment(grid);
      return { start, end: start + grid * Math.ceil(one(10, 25, 60, 120) / grid) };
    },
    /** Levels of `make`, changing on a grid of minutes: a few times while it matters, and once later in the day. */
    profile: (grid, make) =>
      [...new Set([0, ...several(0, 4, () => moment(grid)), 60 * whole(5, 22)])]
        .sort((a, b) => a - b)
        .map((minute) => [minute, make()]),
  };
}
