import { patchIdsIn, type PatchIdMode } from '../../diff/patch-id';
import { sha1 } from '../../format/hash';
import { constant, either } from '../../format/options';
import type { Repository } from '../../store/repository';
import { defineCommand, expectOperands } from '../command';
import { usableRepository } from '../place';

function configuredMode(repository: Repository | null): PatchIdMode {
  if (repository?.config.getBoolean('patchid.verbatim')) return 'verbatim';
  return repository?.config.getBoolean('patchid.stable') ? 'stable' : 'unstable';
}

export default defineCommand({
  summary: 'Compute the ids of the patches on standard input',
  usage: ['[--stable | --unstable | --verbatim]'],
  options: {
    mode: either(
      constant('--stable', 'an id that does not depend on the order of the files', 'stable'),
      constant('--unstable', 'the id that Git 1.9 gave', 'unstable'),
      constant('--verbatim', 'like --stable, but white space counts', 'verbatim'),
    ),
  },
  run(context, { options, operands }) {
    expectOperands(operands, 0);
    const repository = usableRepository(context);
    const hash = repository?.hash ?? sha1;
    const mode = options.mode ?? configuredMode(repository);
    for (const { patchId, commit } of patchIdsIn(
      context.stdin.readAll().toString('latin1'),
      hash,
      mode,
    )) {
      context.stdout.line(`${patchId} ${commit ?? hash.nullId}`);
    }
  },
});
