import { PlaitError } from '../../format/errors';
import { choice, constant, either, flag } from '../../format/options';
import { defineCommand } from '../command';
import { pickingOptions, pickingStatus, pickingUsage, runPicking } from '../merging/picking';

export default defineCommand({
  summary: 'Apply the changes of other commits here',
  usage: pickingUsage,
  options: {
    ...pickingOptions,
    recordsOrigin: flag('-x', 'say in the message which commit it came from'),
    fastForwards: flag('--ff', 'move to a commit whose parent is HEAD'),
    allowEmpty: flag('--allow-empty', 'copy commits that never changed anything'),
    allowEmptyMessage: flag('--allow-empty-message', 'copy commits without a message'),
    empty: either(
      choice('--empty <fate>', 'for changes that are here already', ['stop', 'drop', 'keep']),
      constant('--keep-redundant-commits', 'same as --empty=keep', 'keep'),
    ),
  },
  errorStatus: pickingStatus,
  run(context, { options: { empty, ...options }, operands }) {
    const { fastForwards, recordsOrigin, signOff, noCommit, edit } = options;
    if (fastForwards && (recordsOrigin || signOff || noCommit || edit)) {
      throw new PlaitError('bad-argument', '--ff does not go with -x, -s, -n or -e.');
    }
    const fate = {
      keepsRedundant: empty === 'keep' || undefined,
      dropsRedundant: empty === 'drop' || undefined,
    };
    return runPicking(context, 'cherry-pick', { ...options, ...fate }, operands);
  },
});
