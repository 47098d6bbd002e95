import { toBuffer, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { badStream, ImportStream, parseMark } from '../../format/import-stream';
import type { Repository } from '../../store/repository';
import { CommitImporter } from './import-commit';
import { ImportSession, type ImportHooks } from './import-session';
import { ImportSettings, type Setting } from './import-settings';

function readPreamble({ stream, settings }: ImportSession): void {
  while (/^(feature |option |$)/.test(stream.peek() ?? 'end')) {
    const [, command, text] = /^(feature|option git) (.*)$/s.exec(stream.next()!) ?? [];
    // Options for other importers are passed over.
    if (command) settings.takeFromStream(command === 'feature' ? command : 'option', text);
  }
}

function readTag(session: ImportSession, name: ByteString): void {
  const { stream, objects, settings } = session;
  const ref = session.checkedName(`refs/tags/${name}`);
  const mark = session.readMark();
  const target = session.resolve(stream.required('from'));
  const type = objects.typeOf(target);
  stream.optional('original-oid');
  const tagger = stream.optional('tagger');
  const headers = `object ${target}\ntype ${type}\ntag ${name}\n`;
  const signedBy = tagger === undefined ? '' : `tagger ${settings.person(tagger)}\n`;
  const data = Buffer.concat([toBuffer(`${headers}${signedBy}\n`), stream.data()]);
  session.tags.set(ref, mark(objects.add('tag', data)));
}

function readCommands(session: ImportSession): void {
  const { stream, hooks, settings, repository } = session;
  const commits = new CommitImporter(session);
  for (;;) {
    if (session.answerQuestion()) continue;
    const line = stream.next();
    if (line === null && settings.needsDone)
      throw badStream("The stream ends without 'done', so it was cut short.");
    if (line === null || line === 'done') return;
    const [, word, rest] = /^(commit|tag|reset|progress) (.*)$/s.exec(line) ?? [];
    if (word === 'commit') commits.read(session.checkedName(rest));
    else if (word === 'tag') readTag(session, rest);
    else if (word === 'progress') hooks.onProgressLine?.(line);
    else if (word === 'reset') {
      const start = commits.readStart(session.checkedName(rest)) ?? null;
      session.branches.set(rest, start);
      if (start === repository.hash.nullId) session.tags.delete(rest);
    } else if (line === 'blob') {
      const mark = session.readMark();
      stream.optional('original-oid');
      mark(session.readBlob());
    } else if (line === 'alias') {
      session.marks.set(parseMark(stream.required('mark')), session.commit(stream.required('to')));
    } else if (line === 'checkpoint') {
      if (!hooks.ignoresCheckpoints) session.publish();
    } else if (/^(feature|option) /.test(line)) {
      throw badStream('Features and options must come before every other command.');
    } else if (line !== '') {
      const hint = line.endsWith('\r') ? ' Its lines end in CR LF: copy the stream as binary.' : '';
      throw badStream(
        `'${line.slice(0, 80).trimEnd()}' is not a command of a fast-import stream.${hint}`,
      );
    }
  }
}

/** Adds the line to a failure, unless the stream is not to blame. */
function located(error: unknown, { stream, moved }: ImportSession): unknown {
  if (!(error instanceof PlaitError) || error.code === 'cancelled') return error;
  const line = stream.lineNumber;
  const outcome = moved.size > 0 ? 'Refs stay as at the last checkpoint.' : 'No ref was changed.';
  return new PlaitError(error.code, `Line ${line} of the stream: ${error.message} ${outcome}`, {
    line,
  });
}

/** Imports a stream as git-fast-import(1) describes it. Refs move only at a checkpoint or a good end. */
export function importStream(
  repository: Repository,
  chunks: Iterator<Buffer>,
  own: readonly Setting[],
  hooks: ImportHooks = {},
): ImportSession {
  const settings = new ImportSettings(repository, own);
  const session = new ImportSession(repository, new ImportStream(chunks), settings, hooks);
  const read = (part: (session: ImportSession) => void) => {
    try {
      part(session);
    } catch (error) {
      throw located(error, session);
    }
  };
  try {
    read(readPreamble);
    settings.settle();
    session.loadMarks();
    read(readCommands);
    session.publish();
    return session;
  } finally {
    session.objects.discard();
  }
}
