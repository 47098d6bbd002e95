import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { constant, either, flag } from '../../format/options';
import { independentCommits, isAncestor, mergeBases } from '../../history/ancestry';
import { forkPoint, octopusBases } from '../../history/merge-bases';
import { resolveCommit } from '../../history/revisions/revision';
import { refsNamedBy, unknownRevision } from '../../history/revisions/revision-refs';
import type { Repository } from '../../store/repository';
import { defineCommand, expectOperands } from '../command';

function findForkPoint(repository: Repository, [name, commit = 'HEAD']: ByteString[]): ObjectId[] {
  const [ref] = refsNamedBy(repository, name);
  if (!ref) throw unknownRevision(name, '--fork-point needs a ref');
  const point = forkPoint(repository, ref, resolveCommit(repository, commit));
  return point ? [point] : [];
}

const operandCounts = {
  bases: [2, Infinity],
  octopus: [1, Infinity],
  independent: [1, Infinity],
  ancestor: [2, 2],
  fork: [1, 2],
};

export default defineCommand({
  summary: 'Find the best common ancestors of commits',
  usage: [
    '[--all] [--octopus] <commit> <commit>...',
    '--is-ancestor <commit> <commit>',
    '--independent <commit>...',
    '--fork-point <ref> [<commit>]',
  ],
  options: {
    all: flag('-a, --all', 'print every best ancestor'),
    mode: either(
      constant('--octopus', 'ancestors of all the commits', 'octopus'),
      constant('--independent', 'the commits that no other can reach', 'independent'),
      constant(
        '--is-ancestor',
        'exit with 0 if the first is an ancestor of the second',
        'ancestor',
      ),
      constant('--fork-point', "where the commit left the ref, by the ref's log", 'fork'),
    ),
  },
  run({ repository, stdout, warn }, { options, operands }) {
    const { all } = options;
    const mode = options.mode ?? 'bases';
    expectOperands(operands, operandCounts[mode][0], operandCounts[mode][1]);
    const commits = operands.map((operand) => resolveCommit(repository, operand, warn));
    if (mode === 'ancestor') return isAncestor(repository, commits[0], commits[1]) ? 0 : 1;
    const found = {
      bases: () => mergeBases(repository, commits[0], commits.slice(1)),
      octopus: () => octopusBases(repository, commits),
      independent: () => independentCommits(repository, commits),
      fork: () => findForkPoint(repository, operands),
    }[mode]();
    for (const id of all || mode === 'independent' ? found : found.slice(0, 1)) stdout.line(id);
    return found.length > 0 ? 0 : 1;
  },
});
