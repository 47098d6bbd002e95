import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { flag, text } from '../../format/options';
import { destinationOf, runSwitch, switchingOptions } from '../branches/switching';
import { defineCommand, expectOperands } from '../command';

export default defineCommand({
  summary: 'Switch to a branch or a commit',
  usage: [
    '[<options>] <branch>',
    '[<options>] (-c | -C) <new-branch> [<start>]',
    '[<options>] --detach [<commit>]',
    '--orphan <new-branch>',
  ],
  options: {
    create: text('-c, --create <branch>', 'make the branch first'),
    forceCreate: text('-C, --force-create <branch>', 'make it, or move it if it exists'),
    orphan: text('--orphan <branch>', 'start a branch with no history and no files'),
    discardChanges: flag('-f, --force, --discard-changes', 'overwrite local changes'),
    ...switchingOptions,
  },
  errorStatus: { 'would-overwrite': 1, 'unmerged-paths': 1 },
  run(context, { options, operands }) {
    const { create, forceCreate, orphan, detach } = options;
    if (orphan !== undefined) {
      expectOperands(operands, 0);
      return runSwitch(context, { kind: 'orphan', name: orphan, commit: null }, options);
    }
    expectOperands(operands, (create ?? forceCreate ?? detach) === undefined ? 1 : 0, 1);
    const destination = destinationOf(context.repository, options, operands.at(0));
    if (destination.kind === 'detached' && !detach) {
      const message = `${toDisplayText(destination.label)} is not a branch. Add --detach to stand on its commit.`;
      throw new PlaitError('bad-argument', message);
    }
    return runSwitch(context, destination, options);
  },
});
