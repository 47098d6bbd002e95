import { commitOfTar, tarHeadLength } from '../../format/archive/tar';
import { defineCommand, expectOperands } from '../command';

export default defineCommand({
  summary: 'Print the commit that the tar file on standard input was made from',
  usage: [''],
  options: {},
  run({ stdin, stdout }, { operands }) {
    expectOperands(operands, 0);
    let head = Buffer.alloc(0);
    for (const chunk of stdin.chunks()) {
      head = Buffer.concat([head, chunk]);
      if (head.length >= tarHeadLength) break;
    }
    const commit = commitOfTar(head);
    return commit === null ? 1 : stdout.line(commit);
  },
});
