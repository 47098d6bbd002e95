import { toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode, toFailure } from '../../format/errors';
import { decodeCommitText } from '../../format/text/text';
import { commitSigningOf } from '../../operations/commit/create';
import { suggestMessage } from '../../operations/commit/drafting';
import { operationsInProgress } from '../../operations/in-progress';
import { commentPrefixOf, commitEncodingOf } from '../../operations/message';
import { identityOf } from '../../store/identity';
import type { Repository } from '../../store/repository';
import type { CommitSetup } from '../contract/changes';

function knownIdentity(repository: Repository): CommitSetup['identity'] {
  try {
    identityOf(repository, 'author');
    const { name, email } = identityOf(repository, 'committer');
    return { name: toDisplayText(name), email: toDisplayText(email), isComplete: true };
  } catch (error) {
    if (!hasErrorCode(error, 'missing-identity')) throw error;
    const [name, email] = ['name', 'email'].map((part) =>
      toDisplayText(repository.config.get(`user.${part}`) ?? ''),
    );
    return { name, email, isComplete: false };
  }
}

/** In the window nothing is a comment, so that `#12` can start a line. They become hints here. */
function suggestionOf(repository: Repository): CommitSetup['suggestion'] {
  const { config } = repository;
  const { text, source } = suggestMessage(repository, {});
  if (source.length === 0) return null;
  const comment = commentPrefixOf(config);
  const lines = text.replace(/^\xef\xbb\xbf/, '').split(/\r?\n/);
  const encoding = commitEncodingOf(config);
  const decode = (some: ByteString[]) =>
    decodeCommitText(some.join('\n'), { extraHeaders: [['encoding', encoding]] });
  const comments = lines.filter((line) => line.startsWith(comment));
  const isTemplate = source[0] === 'template';
  return {
    text: decode(lines.filter((line) => !line.startsWith(comment))),
    hints: isTemplate
      ? decode(comments.map((line) => line.slice(comment.length).replace(/^ /, ''))).trim()
      : '',
    isTemplate,
  };
}

export function commitSetupOf(repository: Repository): CommitSetup {
  const { id } = repository.refs.head();
  const commit = id && repository.objects.readCommit(id);
  const concludes = operationsInProgress(repository).flatMap((operation) => {
    if (operation.kind === 'merge') return operation.kind;
    return 'commit' in operation && operation.commit ? operation.kind : [];
  });
  const setup = {
    identity: knownIdentity(repository),
    last: id && commit ? { id, message: decodeCommitText(commit.message, commit) } : null,
    concludes: concludes.at(0) ?? null,
    isSigned: commitSigningOf(repository.config) !== false,
  };
  try {
    return { ...setup, suggestion: suggestionOf(repository), problem: null };
  } catch (error) {
    return { ...setup, suggestion: null, problem: toFailure(error) };
  }
}
