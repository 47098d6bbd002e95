import { defineCommand } from '../command';
import { logOptions, LogSession } from '../log-session';

export default defineCommand({
  summary: 'Show the history of commits',
  usage: ['[<options>] [<revisions>] [[--] <path>...]'],
  options: logOptions,
  run(context, line) {
    const session = new LogSession(context, line, 'log');
    session.writeCommits(session.revisions, line.options.noWalk);
    return session.writer.settings.diffs.finish();
  },
});
