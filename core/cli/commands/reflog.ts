import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { flag } from '../../format/options';
import { resolveRevision } from '../../history/revisions/revision';
import { loggedRefNamedBy } from '../../history/revisions/revision-refs';
import { deleteReflogEntry } from '../../operations/reflog';
import { expire } from '../branches/reflog-expiring';
import { oneLineTemplate, printReflog, reflogOptions } from '../branches/reflog-listing';
import { defineCommand, defineCommandGroup, expectOperands, type Command } from '../command';
import type { Context } from '../context';
import { writing } from '../writing';

const show = defineCommand({
  summary: 'Show where a ref has been',
  usage: ['[<options>] [<ref>]'],
  options: reflogOptions,
  run(context, { options, operands }) {
    expectOperands(operands, 0, 1);
    const [name = 'HEAD'] = operands;
    resolveRevision(context.repository, name);
    if (name.includes('@{'))
      throw new PlaitError('unsupported-option', 'Name a ref, not an entry of its log.');
    const ref = loggedRefNamedBy(context.repository, name);
    if (ref !== null) printReflog(context, { ref, label: name, usual: oneLineTemplate }, options);
  },
});

function entryNamed({ repository }: Context, operand: ByteString) {
  const [, name, position] = /^(.*)@\{(\d+)\}$/s.exec(operand) ?? [];
  const ref = name === undefined ? null : loggedRefNamedBy(repository, name);
  if (ref !== null) return { ref, position: Number(position) };
  throw new PlaitError(
    'not-found',
    `${toDisplayText(operand)} is not an entry of a log, such as main@{2}.`,
  );
}

const remove = defineCommand({
  summary: 'Delete entries',
  usage: ['[--rewrite] [--updateref] <ref>@{<n>}...'],
  options: {
    rewrite: flag('--rewrite', 'make each entry start where the one before it ends'),
    updateRef: flag('--updateref', 'point the ref at the newest entry left'),
  },
  run(context, { options, operands }) {
    expectOperands(operands, 1, Infinity);
    return writing(context, `Delete ${toDisplayText(operands.join(', '))}`, () => {
      for (const operand of operands) {
        const { ref, position } = entryNamed(context, operand);
        deleteReflogEntry(context.repository, ref, position, options);
      }
    });
  },
});

const exists = defineCommand({
  summary: 'Exit with 0 if a ref has a log',
  usage: ['<full ref name>'],
  options: {},
  run({ repository }, { operands }) {
    expectOperands(operands, 1);
    return repository.refs.hasReflog(operands[0]) ? 0 : 1;
  },
});

const group = defineCommandGroup({
  summary: 'Show or edit the logs of refs',
  subcommands: { show, delete: remove, exists, expire },
  fallback: 'show',
});

/** Git's subcommands, ours or not. Any other first word is a ref to show. */
const subcommandOrOption = /^(-.*|show|delete|exists|expire|list|drop|write|)$/;

export default {
  summary: group.summary,
  execute: (context, args, name) =>
    group.execute(context, subcommandOrOption.test(args[0] ?? '') ? args : ['show', ...args], name),
} satisfies Command;
