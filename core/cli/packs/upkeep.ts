import { sha1, type HashAlgorithm } from '../../format/hash';
import { flag, integer } from '../../format/options';
import type { PackJob } from '../../store/packing/job';
import type { Context } from '../context';
import { metersOf } from './streams';

export const quietOption = flag('-q, --[no-]quiet', 'show no progress');
export const progressOption = flag('--[no-]progress', 'show progress');

export const deltaOptions = {
  window: integer('--window <n>', 'how many neighbours each object is compared with'),
  depth: integer('--depth <n>', 'the longest chain of deltas'),
};

/** Progress is shown on a terminal, unless an option says otherwise. */
export function jobOf(context: Context, given: { quiet?: boolean; progress?: boolean }): PackJob {
  return metersOf(context, given.progress ?? (!given.quiet && context.isErrorTerminal));
}

/** For commands that also work outside a repository. */
export function hashInUse(context: Context): HashAlgorithm {
  return context.repositoryIfAny?.hash ?? sha1;
}
