import { condition } from '@temporalio/workflow';

/** Lets one piece of a workflow's work run at a time. */
export class Lock {
  private held = false;

  async run<T>(work: () => Promise<T>): Promise<T> {
    while (this.held) await condition(() => !this.held);
    this.held = true;
    try {
      return await work();
    } finally {
      this.held = false;
    }
  }
}
