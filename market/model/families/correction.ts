/** The gain recovers slowly, since two rows can oscillate together and each reverse only every other round. */
const REGAIN = 1.1;
/** Under this gain, no dispatch lies between the two that the corrections alternate between. */
const LEAST_GAIN = 0.1;

/** Damps corrections to a figure that moves with the dispatch. A numerical method, not a rule of the tariff. */
export class Correction {
  /** Never reset. */
  isOscillating = false;
  private lastErrorMw = 0;
  private gain = 1;

  /** Corrections that undo one another alternate between two dispatches, and smaller ones land between them. */
  for(errorMw: number): number {
    const isUndone = errorMw * this.lastErrorMw < 0 && Math.abs(errorMw) > Math.abs(this.lastErrorMw) / 2;
    this.gain = isUndone ? this.gain / 2 : Math.min(1, this.gain * REGAIN);
    this.lastErrorMw = errorMw;
    this.isOscillating ||= this.gain < LEAST_GAIN;
    return this.gain * errorMw;
  }
}
