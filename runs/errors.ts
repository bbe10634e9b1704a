/** What was asked for cannot be done as it was put. The message says what to ask instead. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** The run has not come as far as what was asked for. */
export class NotReadyError extends Error {
  override readonly name = 'NotReadyError';
}
