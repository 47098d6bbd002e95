import { defineCommand } from '../command';
import { lineLogOptions, writeLineLog } from '../line-log';
import { logOptions, LogSession } from '../log-session';

export default defineCommand({
  summary: 'Show the history of commits',
  usage: ['[<options>] [<revisions>] [[--] <path>...]'],
  options: { ...logOptions, ...lineLogOptions },
  run(context, line) {
    const session = new LogSession(context, line, 'log');
    const { lineRanges, formats, noWalk } = line.options;
    if (lineRanges) writeLineLog(context, session, lineRanges, !formats || formats.patch === true);
    else session.writeCommits(session.revisions, noWalk);
    return session.writer.settings.diffs.finish();
  },
});
