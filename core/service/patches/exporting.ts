import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { toBuffer, toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { exportSeries, mailboxOf, saveMail } from '../../operations/patches/export-series';
import { subjectPlaceholder } from '../../operations/patches/mail-writer';
import { expandHome } from '../../store/config/config';
import type { exportCalls } from '../contract/patches';
import type { Handlers } from '../handler';
import { briefOf } from '../merging/status';
import { seriesDefaults } from './defaults';
import { previewOf, seriesFor } from './series';

export const handlers: Handlers<keyof typeof exportCalls> = {
  'patches.defaults': ({ ids, ref }, { repository }) => seriesDefaults(repository, ids, ref),

  'patches.preview'({ series, shown }, context) {
    const { repository } = context;
    const { ids, options, mergeCount } = seriesFor(context, series);
    const cover =
      series.cover && ids.length > 0
        ? [{ subject: series.cover.subject || subjectPlaceholder, author: '' }]
        : [];
    const patches = [...cover, ...ids.map((id) => briefOf(repository, id))];
    const [mail] = exportSeries(repository, ids, options, Math.min(shown, patches.length - 1));
    return { patches, mergeCount, shown: previewOf(mail?.text ?? '') };
  },

  'patches.save'({ series, folder: typed, replaces }, context) {
    const { repository } = context;
    const folder = expandHome(typed, repository.env);
    if (!folder || !isAbsolute(folder)) {
      throw new PlaitError('bad-argument', 'Give the whole path of the folder, or browse to it.');
    }
    const { ids, options } = seriesFor(context, series);
    const mails = [...exportSeries(repository, ids, options)];
    const names = mails
      .map(({ name }) => toDisplayText(name))
      .filter((name) => existsSync(join(folder, name)));
    if (names.length > 0 && !replaces) {
      throw new PlaitError('already-exists', `${names[0]} is in that folder already.`, { names });
    }
    for (const mail of mails) saveMail(folder, mail);
    return mails.length;
  },

  'patches.mailbox'({ series }, context) {
    const { ids, options } = seriesFor(context, series);
    const mails = [...exportSeries(context.repository, ids, options)];
    const name =
      mails.length === 1 ? toDisplayText(mails[0].name) : `${series.until || 'patches'}.mbox`;
    return {
      name,
      base64: Buffer.concat(Array.from(mailboxOf(mails), toBuffer)).toString('base64'),
    };
  },
};
