import { createHash } from 'node:crypto';

/** Random choices that the seed alone decides. */
export function drawsFrom(seed) {
  let count = 0;
  const share = () => createHash('sha1').update(`${seed} ${count++}`).digest().readUInt32BE(0) / 2 ** 32;
  const whole = (least, most) => least + Math.floor(share() * (most - least + 1));
  const one = (...values) => values[whole(0, values.length - 1)];
  const chance = (odds) => share() < odds;
  return {
    ...{ whole, one, chance },
    /** The value, or else a blank cell. */
    maybe: (odds, value) => (chance(odds) ? value : undefined),
    some: (values, odds = 0.5) => values.filter(() => chance(odds)),
    several: (least, most, make) => Array.from({ length: whole(least, most) }, (_, k) => make(k + 1)),
    shuffled: (values) =>
      values
        .map((value) => ({ value, key: share() }))
        .sort((a, b) => a.key - b.key)
        .map(({ value }) => value),
  };
}
