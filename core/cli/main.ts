import { processArguments, processIo } from './process-io';
import { run } from './run';

void run(processArguments(), processIo()).then((status) => {
  process.exitCode = status;
});
