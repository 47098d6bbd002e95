import { trimBytesEnd, type ByteString } from '../../format/bytes';
import { parseCommandLine, type CommandLine } from '../../format/command-line';
import { choice, constant, either, flag, shorthand, type OptionValues } from '../../format/options';
import { refSelectionOptions } from '../../history/revisions/ref-selection';
import { readRevisionOperands, revisionOptions } from '../../history/revisions/revision-arguments';
import type { RevisionOperands } from '../../history/revisions/revision-arguments';
import { listTips } from '../../history/walking/no-walk';
import { walkSides } from '../../history/walking/sides';
import {
  walkCommits,
  type WalkedCommit,
  type WalkOptions,
  type WalkTip,
} from '../../history/walking/walk';
import type { Repository } from '../../store/repository';
import type { Context } from '../context';

export const selectionOptions = {
  ...revisionOptions,
  noWalk: choice('--no-walk[=<order>]', 'only the commits named: sorted or unsorted', [
    'sorted',
    'unsorted',
  ]),
  cherry: either(
    constant('--cherry-pick', 'leave out commits whose change both sides of A...B have', 'pick'),
    constant('--cherry-mark', 'mark those with = and the others with +', 'mark'),
  ),
  onlySide: either(
    constant('--left-only', 'only the left side of A...B', 'left'),
    constant('--right-only', 'only its right side', 'right'),
  ),
  cherryList: shorthand('--cherry', ['--right-only', '--cherry-mark', '--no-merges']),
  stdin: flag('--stdin', 'read more revisions from standard input'),
};

export const reflogWalkOptions = {
  walkReflogs: flag(
    '-g, --walk-reflogs',
    "list where the refs have been, not the commits' parents",
  ),
};

type SelectionLine = CommandLine<typeof selectionOptions>;

/** The revisions and paths of the command line, and of standard input under `--stdin`. */
export function readSelection(context: Context, line: SelectionLine): RevisionOperands {
  const typed = readRevisionOperands(context.repository, line, context.warn);
  if (!line.options.stdin) return typed;
  const args: ByteString[] = [];
  for (const text of context.stdin.lines()) {
    if (text === '') break;
    args.push(trimBytesEnd(text));
  }
  const { sequence, afterDashes } = parseCommandLine(refSelectionOptions, args);
  const pipedLine = { sequence, afterDashes: afterDashes ?? [] };
  const piped = readRevisionOperands(context.repository, pipedLine, context.warn);
  return {
    revisions: typed.revisions.concat(piped.revisions),
    paths: typed.paths.concat(piped.paths),
    hasRevisions: true,
  };
}

/** A range has to be walked, whatever `noWalk` says. */
export function selectCommits(
  repository: Repository,
  tips: WalkTip[],
  options: WalkOptions,
  { noWalk, cherry, onlySide }: OptionValues<typeof selectionOptions>,
): Iterable<WalkedCommit> {
  if (noWalk && !tips.some(({ exclude }) => exclude))
    return listTips(repository, tips, options, noWalk);
  if (cherry ?? onlySide) return walkSides(repository, tips, options, { cherry, onlySide });
  return walkCommits(repository, tips, options);
}
