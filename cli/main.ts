#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { registerAudit } from './audit.js';
import { registerCancel } from './cancel.js';
import { registerCheck } from './check.js';
import { EXIT, type Register } from './command.js';
import { registerCommit } from './commit.js';
import { registerCompare } from './compare.js';
import { registerConsole } from './console.js';
import { registerExplain } from './explain.js';
import { registerExport } from './export.js';
import { reportFailure } from './failure.js';
import { registerFix } from './fix.js';
import { registerHistory } from './history.js';
import { registerImport } from './import.js';
import { registerInit } from './init.js';
import { registerInvoice } from './invoice.js';
import { registerPrice } from './price.js';
import { registerRebill } from './rebill.js';
import { registerRerun } from './rerun.js';
import { registerResume } from './resume.js';
import { registerRun } from './run.js';
import { registerSend } from './send.js';
import { registerSettle } from './settle.js';
import { registerStatus } from './status.js';
import { registerWorker } from './worker.js';

const COMMANDS: Register[] = [
  registerRun,
  registerInit,
  registerCheck,
  registerImport,
  registerStatus,
  registerHistory,
  registerExplain,
  registerAudit,
  registerConsole,
  registerExport,
  registerInvoice,
  registerRebill,
  registerSettle,
  registerCompare,
  registerResume,
  registerCancel,
  registerPrice,
  registerCommit,
  registerFix,
  registerSend,
  registerRerun,
  registerWorker,
];

const { description, version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const program = new Command('lbmp')
  .description(description)
  .version(version)
  .showHelpAfterError('Add --help for the options and an example.')
  .exitOverride();
for (const register of COMMANDS) register(program);

// A reader such as `head` may close the pipe before all is written.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  const json = process.argv.includes('--json');
  if (!(error instanceof CommanderError)) reportFailure(error, json);
  else if (error.exitCode !== 0) {
    if (json) console.log(JSON.stringify({ error: error.message.replace(/^error: /, '') }, null, 2));
    process.exitCode = EXIT.badInput;
  }
}
