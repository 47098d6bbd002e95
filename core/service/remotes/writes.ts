import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import {
  addRemote,
  removeRemote,
  renameRemote,
  setRemoteUrl,
} from '../../operations/remotes/editing';
import { applyFetch, type FetchedRef } from '../../operations/remotes/fetch-results';
import { finishPull, pullModeOf } from '../../operations/remotes/pull';
import { recordPush } from '../../operations/remotes/push';
import { editConfig } from '../../store/config/config-writer';
import { applyInsteadOf, configuredUrls } from '../../store/remotes';
import type { Repository } from '../../store/repository';
import { parseAddress } from '../../transport/address';
import type { ParsedInputOf } from '../contract';
import type { Outcome } from '../contract/merging';
import type { Download, RefChange, remoteWrites } from '../contract/remotes';
import type { Handlers } from '../handler';
import { writing } from '../operations/writing';
import { listenerFor, outcomeOfRebase } from '../rebase/ending';
import { unmaskLogin } from '../settings/secrets';

const explanations = {
  'non-fast-forward': 'It has commits that the remote’s lacks, so it was left as it is.',
  'tag-exists':
    'Your tag of this name is another one, and was kept. Delete it to get the remote’s.',
  failed: 'It could not be written.',
};

function changeOf({ localName, remoteName, from, to, status, reason, detail }: FetchedRef) {
  const explanation = reason && (detail ?? explanations[reason]);
  return { name: localName ?? remoteName, from, to, status, explanation } satisfies RefChange;
}

function namesOf(ends: { remote: ByteString | null; url: ByteString }[]): string {
  return toDisplayText([...new Set(ends.map(({ remote, url }) => remote ?? url))].join(', '));
}

/**
 * Remote-tracking branches only copy the remote, and a background fetch may move them at any
 * time. In a step of undo, that would make the step refuse.
 */
function track(repository: Repository, download: Download, reflogAction: ByteString): boolean {
  const refs = download.refs.filter(({ localName }) => localName?.startsWith('refs/remotes/'));
  const options = { writeFetchHead: false, reflogAction };
  return applyFetch(repository, { ...download, refs, stale: [] }, options).refs.some(
    ({ status }) => status !== 'up-to-date' && status !== 'rejected',
  );
}

function saveRemote(repository: Repository, input: ParsedInputOf<'remote.save'>): void {
  const { previous, name } = input;
  const [[present = ''], [presentForPush = '']] = (['url', 'pushurl'] as const).map((key) =>
    previous === undefined ? [] : configuredUrls(repository.config, previous, key),
  );
  const url = unmaskLogin(input.url, present);
  const pushUrl = unmaskLogin(input.pushUrl, presentForPush || present);
  for (const it of [url, pushUrl || url]) parseAddress(applyInsteadOf(repository.config, it));
  if (previous === undefined) addRemote(repository, name, url);
  else if (previous !== name) renameRemote(repository, previous, name);
  if (previous !== undefined && url !== present) setRemoteUrl(repository, name, url);
  if (pushUrl === presentForPush) return;
  if (pushUrl !== '') return setRemoteUrl(repository, name, pushUrl, { push: true });
  editConfig(repository, 'local', (document) => {
    document.unset(`remote.${name}.pushurl`, { all: true });
  });
}

export const handlers: Handlers<keyof typeof remoteWrites> = {
  'remote.applyFetch': (input, context) =>
    writing(input, context, `Fetch ${namesOf(input.downloads)}`, ({ repository }) =>
      input.downloads
        .flatMap((download, nth) => applyFetch(repository, download, { append: nth > 0 }).refs)
        .filter(({ status }) => status !== 'up-to-date')
        .map(changeOf),
    ),

  'remote.track': ({ download }, { repository }) => track(repository, download, 'fetch'),

  'remote.finishPull'(input, context) {
    const { download, autostash } = input;
    track(context.repository, download, 'pull');
    if (context.repository.refs.currentBranch() !== input.into) {
      const message = `Another branch was checked out meanwhile, so ${input.source} was only fetched.`;
      throw new PlaitError('changed-meanwhile', message);
    }
    return writing(input, context, `Pull ${input.source}`, (scope): Outcome => {
      // The window has no editor for a list of steps.
      const isInteractive = pullModeOf(scope.repository) === 'rebase-interactive';
      const mode = input.mode ?? (isInteractive ? 'rebase' : undefined);
      const pulled = finishPull(scope.worktree, download, { mode, autostash }, listenerFor(scope));
      if (pulled.kind === 'rebase') return outcomeOfRebase(pulled.outcome);
      const { kind, refusal } = pulled.outcome;
      return { kind: kind === 'committed' ? 'done' : kind, refusal };
    });
  },

  'remote.recordPush'(input, context) {
    const title = `Note the push to ${namesOf(input.accepted)}`;
    return writing(input, context, title, ({ repository }) => {
      recordPush(repository, input.accepted);
    });
  },

  'remote.save'(input, context) {
    const { previous, name } = input;
    const title = `${previous === undefined ? 'Add' : 'Edit'} the remote ${toDisplayText(name)}`;
    return writing(input, context, title, ({ repository }) => saveRemote(repository, input));
  },

  'remote.remove': (input, context) =>
    writing(input, context, `Remove the remote ${toDisplayText(input.name)}`, ({ repository }) =>
      removeRemote(repository, input.name),
    ),
};
