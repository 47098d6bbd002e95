import { shorthand } from '../../format/options';
import { Mode } from '../../format/tree';
import type { NamedRevision } from '../../history/revisions/revision-range';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { logOptions, LogSession } from '../log/log-session';

function showObjects(context: Context, session: LogSession): void {
  const { objects } = context.repository;
  const { writer } = session;
  const shownCommits = new Set<string>();
  const writeEntry = (text: string) => {
    context.stdout.write((writer.hasWritten ? '\n' : '') + text);
    writer.hasWritten = true;
  };
  const show = (revision: NamedRevision) => {
    const { id, name } = revision;
    const { type, data } = objects.read(id);
    if (type === 'blob') {
      context.stdout.write(data);
    } else if (type === 'tree') {
      const names = objects
        .readTree(id)
        .map((it) => it.name + (it.mode === Mode.tree ? '/\n' : '\n'));
      writeEntry(`tree ${name}\n\n${names.join('')}`);
    } else if (type === 'tag') {
      const tag = objects.readTag(id);
      const tagger = tag.tagger ? writer.settings.printer.tagger(tag.tagger) : '';
      writeEntry(`tag ${tag.name}\n${tagger}${data.includes('\n\n') ? '\n' : ''}${tag.message}`);
      // Peeling first refuses tags that replace refs have made circular.
      objects.peel(id);
      show({ ...revision, id: tag.object });
    } else if (!shownCommits.has(id)) {
      shownCommits.add(id);
      session.writeCommits([revision], 'unsorted');
    }
  };
  session.revisions.forEach(show);
}

export default defineCommand({
  summary: 'Show commits, tags, trees and blobs',
  usage: ['[<options>] [<object>...] [[--] <path>...]'],
  options: { ...logOptions, silent: shorthand('-q, --quiet', ['--no-patch']) },
  run(context, line) {
    const session = new LogSession(context, line, 'show');
    const { revisions } = session;
    const isRange = line.options.maxCount !== undefined || revisions.some(({ exclude }) => exclude);
    if (isRange) session.writeCommits(revisions, undefined);
    else showObjects(context, session);
    return session.writer.settings.diffs.finish();
  },
});
