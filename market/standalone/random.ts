/** Numbers from 0 up to 1, the same on every run: Marsaglia's xorshift. */
export class Random {
  private state = 0x2545f491;

  share(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(this.share() * count);
  }

  /** 0 half of the time, 1 a quarter, and so on. */
  few(): number {
    return Math.clz32(this.share() * 2 ** 32);
  }
}
