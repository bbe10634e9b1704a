// Preloaded into a real lbmp process. It makes HiGHS itself crash or hang, once for each token that a test leaves in
// the folder SOLVER_FAULTS. A token is a file whose name begins with "crash", "exit" or "hang".
const { readdirSync, readFileSync, unlinkSync } = require('node:fs');
const { join } = require('node:path');

const glue = readFileSync(require.resolve('highs'), 'utf8');
const [, runExport] = /\["_Highs_run"\]=wasmExports\["(\w+)"\]/.exec(glue);

function takeToken() {
  for (const token of readdirSync(process.env.SOLVER_FAULTS).sort()) {
    try {
      unlinkSync(join(process.env.SOLVER_FAULTS, token));
      return token;
    } catch {
      // Another thread took it.
    }
  }
  return '';
}

const instantiate = WebAssembly.instantiate;
WebAssembly.instantiate = async (...args) => {
  const made = await instantiate(...args);
  const exports = made.instance?.exports;
  if (typeof exports?.[runExport] !== 'function') return made;
  const run = (...parameters) => {
    const token = takeToken();
    if (token.startsWith('crash')) throw new WebAssembly.RuntimeError('memory access out of bounds');
    if (token.startsWith('exit')) process.exit(1);
    while (token.startsWith('hang'));
    return exports[runExport](...parameters);
  };
  return { module: made.module, instance: { exports: { ...exports, [runExport]: run } } };
};
