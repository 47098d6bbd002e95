import { readFileSync } from 'node:fs';
import type { ByteString } from '../../format/bytes';
import { either, list, option } from '../../format/options';
import { resolveRevision } from '../../history/revisions/revision';
import { createCommit } from '../../operations/commit/create';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { programScopeOf, signingOption } from '../signing';

type Paragraph = { text: ByteString } | { file: ByteString };

function composeMessage(context: Context, paragraphs: Paragraph[]): ByteString {
  const read = (file: ByteString) =>
    (file === '-' ? context.stdin.readAll() : readFileSync(context.resolvePath(file))).toString(
      'latin1',
    );
  let message = '';
  for (const paragraph of paragraphs) {
    if (message !== '') message += '\n';
    message += 'file' in paragraph ? read(paragraph.file) : paragraph.text;
    if ('text' in paragraph && message !== '' && !message.endsWith('\n')) message += '\n';
  }
  return message || read('-');
}

export default defineCommand({
  summary: 'Make a commit of a tree, and move no ref',
  usage: ['[-p <parent>]... [-m <message> | -F <file>]... <tree>'],
  options: {
    parents: list('-p <parent>', 'a parent, in order'),
    paragraphs: either(
      option<Paragraph[]>(
        '-m <message>',
        'a paragraph of the message',
        ({ value = '' }, earlier = []) => [...earlier, { text: value }],
      ),
      option<Paragraph[]>(
        '-F <file>',
        'read one from a file, or - for input',
        ({ value = '' }, earlier = []) => [...earlier, { file: value }],
      ),
    ),
    sign: signingOption,
  },
  run(context, { options, operands }) {
    expectOperands(operands, 1);
    const { repository } = context;
    const named = (options.parents ?? []).map((parent) => resolveRevision(repository, parent));
    const parents = [...new Set(named)];
    if (parents.length < named.length) context.report('error', 'duplicate parent ignored');
    const tree = resolveRevision(repository, operands[0]);
    const message = composeMessage(context, options.paragraphs ?? []);
    const draft = { tree, parents, message };
    context.stdout.line(createCommit(programScopeOf(context), draft, options.sign ?? false));
  },
});
