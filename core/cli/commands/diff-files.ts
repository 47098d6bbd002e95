import { constant, either, flag } from '../../format/options';
import { abbrevOption } from '../abbrev-option';
import { defineCommand } from '../command';
import { diffOptions, diffStatusOptions } from '../diff/diff-options';
import { writeWorkingDiff } from '../diff/working-diff';
import { pathspecOf } from '../working-tree';

export default defineCommand({
  summary: 'Compare the index with the working tree',
  usage: ['[<options>] [<path>...]'],
  options: {
    ...diffOptions,
    ...diffStatusOptions,
    abbrev: abbrevOption,
    stage: either(
      constant('-0', 'only name a conflicted file', 0),
      constant('-1, --base', 'compare it with its base', 1),
      constant('-2, --ours', 'with our side', 2),
      constant('-3, --theirs', 'with their side', 3),
    ),
    toleratesMissing: flag('-q', 'accepted; a missing file is no error'),
  },
  run: (context, { options, operands }) =>
    writeWorkingDiff(
      context,
      { ...options, isPlumbing: true },
      undefined,
      pathspecOf(context, operands),
    ),
});
