import { FileDiffer } from '../../diff/file-diff';
import { writeChanges } from '../../diff/output';
import { diffTreesWithRenames } from '../../diff/renames';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { clockOf } from '../../format/dates/clock';
import { dateFormatter } from '../../format/dates/date-format';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { mergeBases } from '../../history/ancestry';
import { readRecodedCommit } from '../../history/commit-encoding';
import { resolveCommit, resolveRevision } from '../../history/revisions/revision';
import { shortlogOf } from '../../history/shortlog';
import { walkCommits } from '../../history/walking/walk';
import { remoteFor } from '../../store/remotes';
import type { Repository } from '../../store/repository';
import { withoutSecret } from '../../transport/address';

interface PullRequest {
  /** A commit that the other side has. */
  start: ByteString;
  /** A URL, or the name of a remote. */
  remote: ByteString;
  /** What to pull, and after a colon what the remote calls it. HEAD by default. */
  end?: ByteString;
  withPatch?: boolean;
}

interface AdvertisedRef {
  name: ByteString;
  id: ObjectId;
  peeled?: ObjectId;
}

const rule = `${'-'.repeat(64)}\n`;

/** As `git request-pull`. Given what the remote has, `problem` says if the commits are not there. */
export function describePullRequest(
  repository: Repository,
  request: PullRequest,
  advertised?: AdvertisedRef[],
) {
  const { objects, refs, config } = repository;
  const [local, remoteName = local] = (request.end ?? '').split(':');
  const named = resolveRevision(repository, local || 'HEAD');
  const [start, head] = [resolveCommit(repository, request.start), objects.peelTo(named, 'commit')];
  const [base] = mergeBases(repository, start, [head]);
  if (!base) {
    throw new PlaitError(
      'not-found',
      `${toDisplayText(request.start)} and ${toDisplayText(local || 'HEAD')} have no commit in common.`,
    );
  }
  const url = withoutSecret(remoteFor(config, request.remote).urls[0]);
  const wanted = remoteName || 'HEAD';
  const match = advertised?.find(
    ({ name, id, peeled = id }) =>
      peeled === head && (name === wanted || name.endsWith(`/${wanted}`)),
  );
  const shown = remoteName.replace(/^(refs\/)?(heads\/)?/, '');
  const isTag = advertised
    ? match?.name === `refs/tags/${shown}`
    : named !== head && refs.exists(`refs/tags/${shown}`);

  const formatDate = dateFormatter('iso', clockOf(repository.env));
  const line = (id: ObjectId) => {
    const { message, committer } = readRecodedCommit(objects, id);
    return `${id}:\n\n  ${splitMessage(message).subject} (${formatDate(committer)})\n\n`;
  };
  const pieces = [
    `The following changes since commit ${line(base)}are available in the Git repository at:\n\n`,
    `  ${url} ${isTag ? 'tags/' : ''}${shown}\n\nfor you to fetch changes up to ${line(head)}${rule}`,
  ];
  const branch = (local && local !== 'HEAD' ? local : (refs.currentBranch() ?? '')).replace(
    /^(refs\/)?heads\//,
    '',
  );
  const description = config.get(`branch.${branch}.description`);
  if (named !== head) {
    const [message] = objects.readTag(named).message.split(/^-----BEGIN (?:PGP|SSH|SIGNED) /m);
    pieces.push(`${message}\n${rule}`);
  } else if (description !== undefined) {
    pieces.push(
      `(from the branch description for ${branch} local branch)\n\n${description}\n${rule}`,
    );
  }
  const commits = walkCommits(repository, [{ id: head }, { id: start, exclude: true }]);
  pieces.push(
    shortlogOf(
      repository,
      Array.from(commits, ({ id }) => id),
      {},
    ),
  );
  const [from, to] = [base, head].map((id) => objects.peelTo(id, 'tree'));
  const { changes } = diffTreesWithRenames(objects, from, to, { renames: {} });
  const output = { stat: {}, summary: true, patch: request.withPatch };
  writeChanges(new FileDiffer(repository), changes, output, (piece) => pieces.push(piece));

  const [place, name] = [url, wanted].map(toDisplayText);
  const problem =
    !advertised || match?.id === named
      ? null
      : match
        ? `${name} at ${place} is not the same object as yours. Push it again.`
        : `${place} has no ${name} at commit ${shortId(head)}. Push it first.`;
  return { text: pieces.join(''), problem };
}
