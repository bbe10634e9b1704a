/** Slow, since two rows can drive each other round a cycle in which each is undone only every other round. */
const REGAIN = 1.1;
/** Under this gain, no dispatch lies between the two that the corrections chase. */
const HOPELESS = 0.1;

/** Corrects a figure whose error moves with the dispatch, which the correction itself then moves. */
export class Correction {
  /** Once so, it stays so. */
  isHopeless = false;
  private lastErrorMw = 0;
  private gain = 1;

  /** Corrections that undo one another are chasing two dispatches, and smaller ones land between them. */
  for(errorMw: number): number {
    const isUndone = errorMw * this.lastErrorMw < 0 && Math.abs(errorMw) > Math.abs(this.lastErrorMw) / 2;
    this.gain = isUndone ? this.gain / 2 : Math.min(1, this.gain * REGAIN);
    this.lastErrorMw = errorMw;
    this.isHopeless ||= this.gain < HOPELESS;
    return this.gain * errorMw;
  }
}
