import { PlaitError } from '../../format/errors';
import { defineCommand } from '../command';
import { lineLogOptions, writeLineLog } from '../log/line-log';
import { graphOptions, logOptions, LogSession } from '../log/log-session';

export default defineCommand({
  summary: 'Show the history of commits',
  usage: ['[<options>] [<revisions>] [[--] <path>...]'],
  options: { ...logOptions, ...lineLogOptions, ...graphOptions },
  run(context, line) {
    const session = new LogSession(context, line, 'log');
    const { lineRanges, formats, noWalk, graph, reverse, walkReflogs, nulTerminated } =
      line.options;
    if (graph && [lineRanges, noWalk, reverse, walkReflogs, nulTerminated].some(Boolean)) {
      const message = '--graph cannot be used with -L, -g, -z, --no-walk or --reverse.';
      throw new PlaitError('bad-argument', message);
    }
    if (graph) session.writeGraph();
    else if (lineRanges)
      writeLineLog(context, session, lineRanges, !formats || formats.patch === true);
    else session.writeCommits(session.revisions, noWalk);
    return session.writer.settings.diffs.finish();
  },
});
