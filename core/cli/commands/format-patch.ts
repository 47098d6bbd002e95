import { toByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { mailboxOf, saveMail } from '../../operations/patches/export-series';
import { defineCommand } from '../command';
import { formatPatchOptions, seriesOf } from '../patches/series';

export default defineCommand({
  summary: 'Write commits as mails, ready to send or to import',
  usage: ['[<options>] (<since> | <range> | -<n> [<commit>]) [[--] <path>...]'],
  options: formatPatchOptions,
  run(context, line) {
    const { stdout, repository } = context;
    const { options } = line;
    if (options.stdout && options.folder !== undefined) {
      throw new PlaitError('bad-argument', '--stdout and -o do not go together.');
    }
    const mails = seriesOf(context, line);
    if (options.stdout) {
      for (const text of mailboxOf(mails)) stdout.write(text);
      return;
    }
    const configured = repository.config.getPath('format.outputDirectory') ?? '';
    const folder = options.folder ?? toByteString(configured);
    for (const mail of mails) {
      saveMail(context.resolvePath(folder), mail);
      if (!options.quiet) stdout.line(folder.replace(/(?<=[^/])$/, '/') + mail.name);
    }
  },
});
