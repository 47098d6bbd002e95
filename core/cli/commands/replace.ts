import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { shortId } from '../../format/hash';
import { constant, either, flag, text, UsageError } from '../../format/options';
import { compileGlob } from '../../format/patterns/wildmatch';
import { isBadRevision, resolveCommit, resolveRevision } from '../../history/revisions/revision';
import { convertGrafts, listReplacements, planReplacement } from '../../operations/replace';
import { replaceRefOf, storedTypeOf, writeEdited, writeGraft } from '../../operations/replace';
import { updateRef } from '../../store/refs/ref-transaction';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { programScopeOf } from '../signing';
import { writing } from '../writing';

function list({ repository, stdout }: Context, pattern = '*', format = 'short'): void {
  if (!['short', 'medium', 'long'].includes(format))
    throw new PlaitError('bad-argument', 'The format is short, medium or long.');
  const matches = compileGlob(pattern);
  const show = (id: string) => (format === 'long' ? `${id} (${storedTypeOf(repository, id)})` : id);
  for (const { replaced, id } of listReplacements(repository))
    if (matches(replaced))
      stdout.line(format === 'short' ? replaced : `${show(replaced)} -> ${show(id)}`);
}

function remove(context: Context, revision: ByteString): boolean {
  const { repository } = context;
  try {
    const id = resolveRevision(repository, revision);
    const ref = replaceRefOf(repository, id, true);
    if (ref.from === null) {
      context.report('error', `${id} is not replaced.`);
      return false;
    }
    updateRef(repository, { ...ref, to: null });
    context.stdout.line(`Deleted replace ref '${id}'`);
    return true;
  } catch (error) {
    if (!(error instanceof Error) || !isBadRevision(error)) throw error;
    context.report('error', error.message);
    return false;
  }
}

export default defineCommand({
  summary: 'Let one object stand in for another',
  usage: [
    '[-f] <object> <replacement>',
    '[-f] --edit [--raw] <object>',
    '[-f] --graft <commit> [<parent>...]',
    '[-f] --convert-graft-file',
    '-d <object>...',
    '[--format=<format>] [-l [<pattern>]]',
  ],
  options: {
    mode: either(
      constant('-l, --list', 'list the replaced objects', 'list'),
      constant('-d, --delete', 'delete replacements', 'delete'),
      constant('-e, --edit', 'replace an object by an edited copy', 'edit'),
      constant('-g, --graft', 'replace a commit by one with other parents', 'graft'),
      constant('--convert-graft-file', 'turn info/grafts into replacements', 'convert'),
    ),
    force: flag('-f, --force', 'overwrite a replacement, or allow another type'),
    raw: flag('--raw', "edit a tree's bytes, not its listing"),
    format: text('--format <format>', 'short, medium or long'),
  },
  errorStatus: {
    ...{ 'already-exists': 255, 'bad-argument': 255, 'nothing-to-do': 255 },
    ...{ 'unknown-revision': 255, 'wrong-object-type': 255, 'not-found': 1 },
  },
  async run(context, { options, operands }) {
    context.env.GIT_NO_REPLACE_OBJECTS = '1';
    const { repository } = context;
    const { force, raw, format } = options;
    const mode = options.mode ?? (operands.length === 0 ? 'list' : 'replace');
    if (format !== undefined && mode !== 'list') throw new UsageError('--format is for listing.');
    if (raw && mode !== 'edit') throw new UsageError('--raw goes with --edit only.');
    if (force && (mode === 'list' || mode === 'delete'))
      throw new UsageError('-f is for making a replacement.');
    const [least, most] = {
      ...{ list: [0, 1], delete: [1, Infinity], convert: [0, 0] },
      ...{ edit: [1, 1], graft: [1, Infinity], replace: [2, 2] },
    }[mode];
    expectOperands(operands, least, most);
    if (mode === 'list') return list(context, operands[0], format);
    if (mode === 'convert')
      return writing(context, 'Convert grafts', () =>
        convertGrafts(repository, force, context.warn),
      );
    if (mode === 'delete') {
      return writing(context, 'Delete replacements', () =>
        operands.map((name) => remove(context, name)).every(Boolean) ? 0 : 1,
      );
    }
    const resolve = mode === 'graft' ? resolveCommit : resolveRevision;
    const [replaced, ...others] = operands.map((name) => resolve(repository, name));
    replaceRefOf(repository, replaced, force);
    let [to] = others;
    if (mode === 'graft') to = writeGraft(repository, replaced, others, context.warn);
    if (mode === 'edit') to = writeEdited(programScopeOf(context), replaced, raw);
    if (to === replaced)
      throw new PlaitError('nothing-to-do', `The replacement is the same as ${replaced} itself.`);
    const update = planReplacement(repository, replaced, to, force);
    return writing(context, `Replace ${shortId(replaced)}`, () => updateRef(repository, update));
  },
});
