/** A module of the compiled program, for code that finds threads, processes or the workflow bundle beside itself. */
export function compiled<Module>(path: string): Promise<Module> {
  return import(new URL(`../../dist/${path}`, import.meta.url).href);
}
