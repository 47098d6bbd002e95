import { resolveRevision } from '../../history/revisions/revision';
import { writeMergeFile } from '../../worktree/checkout-index';
import { defineCommand, expectOperands } from '../command';

export default defineCommand({
  summary: "Write a blob to a temporary file, and print the file's name",
  usage: ['<blob>'],
  options: {},
  run({ repository, stdout, cwd }, { operands }) {
    expectOperands(operands, 1);
    const content = repository.objects.readBlob(resolveRevision(repository, operands[0]));
    stdout.line(writeMergeFile(repository.workTree ?? cwd, content));
  },
});
