import { flag } from '../../format/options';
import { describePullRequest } from '../../operations/patches/pull-request';
import { listRemoteRefs } from '../../transport/client/connect';
import { defineCommand, expectOperands } from '../command';
import { transportScopeOf } from '../remotes/scope';

export default defineCommand({
  summary: 'Write a summary that asks someone to pull your changes',
  usage: ['[-p] <start> <url> [<end>]'],
  options: { withPatch: flag('-p', 'add the patch') },
  errorStatus: { 'not-found': 1, 'unknown-revision': 1 },
  run(context, { options, operands }) {
    expectOperands(operands, 2, 3);
    const [start, remote, end] = operands;
    const { refs } = listRemoteRefs(transportScopeOf(context), remote);
    const request = { ...options, start, remote, end };
    const { text, problem } = describePullRequest(context.repository, request, refs);
    if (problem) context.warn(problem);
    context.stdout.write(text);
    return problem ? 1 : 0;
  },
});
