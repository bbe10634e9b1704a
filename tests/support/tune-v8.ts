import { tuneV8 } from '../../infra/threads/v8-flags.js';

// Tests solve in their own process, so they gain from the settings that the commands use.
tuneV8();
