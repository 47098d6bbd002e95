import { splitMessage } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import { flag, UsageError } from '../../format/options';
import { cherry } from '../../history/cherry';
import { Lookups } from '../../history/pretty/lookups';
import { resolveCommit } from '../../history/revisions/revision';
import type { Repository } from '../../store/repository';
import { abbrevOption } from '../abbrev-option';
import { defineCommand, expectOperands } from '../command';

function upstreamOfHead(repository: Repository) {
  try {
    return resolveCommit(repository, '@{upstream}');
  } catch (error) {
    if (!(error instanceof PlaitError)) throw error;
    throw new UsageError('The current branch follows no other. Name the <upstream>.');
  }
}

export default defineCommand({
  summary: 'Find the commits that are not yet applied upstream',
  usage: ['[-v] [<upstream> [<head> [<limit>]]]'],
  options: { verbose: flag('-v, --verbose', 'print subjects too'), abbrev: abbrevOption },
  run({ repository, stdout, warn }, { options, operands }) {
    expectOperands(operands, 0, 3);
    const [upstream = upstreamOfHead(repository), head = resolveCommit(repository, 'HEAD'), limit] =
      operands.map((operand) => resolveCommit(repository, operand, warn));
    const lookups = new Lookups(repository, {
      abbrev: options.abbrev ? options.abbrev.length : Infinity,
    });
    for (const { id, appliedAs } of cherry(repository, upstream, head, { limit })) {
      const subject = options.verbose ? ` ${splitMessage(lookups.commit(id).message).subject}` : '';
      stdout.line(`${appliedAs ? '-' : '+'} ${lookups.abbreviate(id)}${subject}`);
    }
  },
});
