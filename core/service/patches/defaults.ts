import { dirname, resolve } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { quotedName } from '../../format/mail/header-writing';
import { isAncestor, parentsOf } from '../../history/ancestry';
import { sendConfigOf } from '../../operations/mail/send-settings';
import { reflogIdentityOf } from '../../store/identity';
import { abbreviator } from '../../store/objects/abbreviation';
import { shortenRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { pushRemoteOf, upstreamOf } from '../../store/upstream';
import { withoutSecret } from '../../transport/address';
import type { SeriesDefaults } from '../contract/patches';

/** From the older to the newer, both included. */
function rangeOfCommits(repository: Repository, ids: ObjectId[]) {
  const [first, last = first] = ids;
  const [older, newer] = isAncestor(repository, last, first) ? [last, first] : [first, last];
  const shorten = abbreviator(repository);
  const parent = parentsOf(repository, older).at(0);
  return { since: parent ? shorten(parent) : '', until: shorten(newer) };
}

/** What a branch has that the main line lacks; failing that, its newest commit. */
function rangeOfBranch(repository: Repository, ref: ByteString) {
  const { refs, objects } = repository;
  const tip = refs.resolve(ref);
  const until = ref === 'HEAD' ? ref : shortenRefName(refs, ref);
  if (!tip) return { since: '', until };
  const commit = objects.peelTo(tip, 'commit');
  const upstream = upstreamOf(repository, ref);
  // An upstream of the same name is where the branch is published, not what it is based on.
  const isOwnCopy = upstream?.endsWith(`/${until}`);
  const mainLines = ['remotes/upstream/HEAD', 'remotes/origin/HEAD', 'heads/main', 'heads/master'];
  const names = mainLines.map((name) => `refs/${name}`).filter((name) => refs.exists(name));
  const base = (isOwnCopy ? [...names, upstream] : [upstream, ...names]).find((name) => {
    const id = name && refs.resolve(name);
    return id && !isAncestor(repository, commit, id);
  });
  const since = base
    ? shortenRefName(refs, refs.follow(base).name)
    : rangeOfCommits(repository, [commit]).since;
  return { since, until };
}

export function seriesDefaults(
  repository: Repository,
  ids: ObjectId[],
  named?: ByteString,
): SeriesDefaults {
  const { config, refs, workTree, gitDir } = repository;
  const ref = named ?? refs.currentBranch() ?? 'HEAD';
  const { since, until } =
    ids.length > 0 ? rangeOfCommits(repository, ids) : rangeOfBranch(repository, ref);
  const description = splitMessage(config.get(`branch.${until}.description`) ?? '');
  const cover = {
    subject: toDisplayText(description.subject),
    text: toDisplayText(description.body),
  };
  const sending = sendConfigOf(repository);
  const setting = (name: string) => toDisplayText(sending.getAll(`sendemail.${name}`).at(-1) ?? '');
  const people = (name: string) => toDisplayText(sending.getAll(`sendemail.${name}`).join(', '));
  const { name, email } = reflogIdentityOf(repository);
  const hasDrafts = config.get('imap.host') ?? config.get('imap.tunnel');
  const output = config.getPath('format.outputDirectory');
  return {
    series: {
      since: toDisplayText(since),
      until: toDisplayText(until),
      subjectPrefix: toDisplayText(config.get('format.subjectPrefix') ?? 'PATCH'),
      cover: config.getBooleanOr('format.coverLetter', 'auto') === true ? cover : null,
      signOff: config.getBoolean('format.signOff') ?? false,
      notes: config.entry('format.notes') !== undefined && config.get('format.notes') !== 'false',
      namesBase: !!config.getBooleanOr('format.useAutoBase', 'whenable'),
      ...{ reroll: '', binary: true },
    },
    cover,
    addressing: {
      from: setting('from') || toDisplayText(`${quotedName(name)} <${email}>`),
      ...{ to: people('to'), cc: people('cc'), inReplyTo: '', server: null },
    },
    route: setting('sendmailCmd') || setting('smtpServer') || null,
    server: {
      host: setting('smtpServer'),
      port: setting('smtpServerPort') || (setting('smtpServer') ? '' : '587'),
      encryption:
        (['ssl', 'tls'] as const).find((it) => it === setting('smtpEncryption')) ??
        (setting('smtpServer') ? 'none' : 'tls'),
      user: setting('smtpUser'),
    },
    draftsFolder: (hasDrafts && toDisplayText(config.get('imap.folder') ?? '')) || null,
    folder: output
      ? resolve(workTree ?? gitDir, output)
      : resolve(dirname(workTree ?? gitDir), 'patches'),
    remote: withoutSecret(toDisplayText(pushRemoteOf(config, ref))),
  };
}
