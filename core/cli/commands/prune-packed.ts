import { relative } from 'node:path';
import { toByteString } from '../../format/bytes';
import { flag } from '../../format/options';
import { prunePacked } from '../../operations/maintenance/prune';
import { defineCommand, expectOperands } from '../command';
import { quietOption } from '../packs/upkeep';

export default defineCommand({
  summary: 'Delete loose objects that are also in a pack',
  usage: ['[-n] [-q]'],
  options: { dryRun: flag('-n, --dry-run', 'only say which'), quiet: quietOption },
  run({ repository, stdout }, { options: { dryRun }, operands }) {
    expectOperands(operands, 0);
    const paths = prunePacked(repository, { dryRun });
    for (const path of dryRun ? paths : []) {
      stdout.line(`rm -f ${toByteString(relative(repository.workTree ?? repository.cwd, path))}`);
    }
  },
});
