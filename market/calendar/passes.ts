/**
 * RTD's passes in turn (17.1.2.1.2), each given the results of those before it. It stops early when `solve` gives
 * nothing. The workflow and a batch's activity both go through this.
 */
export async function passesInTurn<Pass extends string, Output extends { ref: string }>(
  order: readonly Pass[],
  earlier: Partial<Record<Pass, string>>,
  solve: (pass: Pass, passes: Partial<Record<Pass, string>>, previous?: Output) => Promise<Output | undefined>,
): Promise<Output[]> {
  const outputs: Output[] = [];
  let passes = earlier;
  for (const pass of order) {
    const output = await solve(pass, passes, outputs.at(-1));
    if (!output) break;
    outputs.push(output);
    passes = { ...passes, [pass]: output.ref };
  }
  return outputs;
}
