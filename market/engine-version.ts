/** Part of every stored step's key. Raise it whenever the same inputs would give a different result. */
export const ENGINE_VERSION = 5;
