// plait-git, with one more command: `undo`.
import { processArguments, processIo } from '../../../core/cli/process-io';
import { run } from '../../../core/cli/run';
import { undo } from '../../../core/operations/journal/undo';
import { openRepository } from '../../../core/store/repository';

if (process.argv[2] === 'undo') undo(openRepository('.'));
else void run(processArguments(), processIo()).then((status) => (process.exitCode = status));
