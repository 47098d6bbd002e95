import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { commitTableOf } from '../../history/table/commit-table';
import { downloadFetch, remotesToFetch, type FetchRequest } from '../../operations/remotes/fetch';
import { preparePull, pullModeOf } from '../../operations/remotes/pull';
import type { RemoteScope } from '../../operations/remotes/scope';
import { Programs, type Program, type RunOptions } from '../../store/programs/programs';
import { divertingSettings } from '../../store/programs/repository-programs';
import { plainRefName } from '../../store/refs/ref-names';
import type { Downloaded, transferCalls } from '../contract/remotes';
import type { Handlers } from '../handler';
import { commitList, commitsBetween } from './commit-lists';
import { SilentPrompter } from './prompter';
import { pushWithLeases, tryPush } from './pushing';
import { transferring } from './transferring';

const idsOf = (refs: { id: string }[]) => refs.map(({ id }) => id);

/** Tells credential helpers that have dialogs of their own not to show them. */
class UnattendedPrograms extends Programs {
  override launchOf(program: Program, options: RunOptions) {
    const env = { ...options.env, GCM_INTERACTIVE: 'never', GIT_TERMINAL_PROMPT: '0' };
    return super.launchOf(program, { ...options, env });
  }
}

function download(scope: RemoteScope, request: FetchRequest, cacheFolder: string): Downloaded {
  const { repository } = scope;
  const fetched = downloadFetch(scope, request);
  repository.refresh();
  commitTableOf(repository, cacheFolder);
  const arrived = commitsBetween(repository, idsOf(repository.refs.list()), idsOf(fetched.refs));
  return { download: fetched, arrived: commitList(repository, arrived) };
}

function compareWithHead({ repository }: RemoteScope, downloaded: Downloaded) {
  const { refs, remote, url } = downloaded.download;
  const merged = refs.filter(({ use }) => use === 'merge');
  const names = merged.map(({ remoteName }) => `${remote ?? url}/${plainRefName(remoteName)}`);
  const { id } = repository.refs.head();
  const [here, there] = [id ? [id] : [], idsOf(merged)];
  const incoming = commitsBetween(repository, here, there);
  const ownCount = incoming.length > 0 ? commitsBetween(repository, there, here).length : 0;
  return {
    ...downloaded,
    source: toDisplayText(names.join(', ') || (remote ?? url)),
    incoming: commitList(repository, incoming),
    ownCount,
    needsChoice: ownCount > 0 && (pullModeOf(repository) ?? 'ff-only') === 'ff-only',
  };
}

export const handlers: Handlers<keyof typeof transferCalls> = {
  'remote.fetchable': (_, { repository }) => remotesToFetch(repository.config, 'all'),

  'remote.download': (input, context) =>
    transferring(input, context, (scope) => download(scope, input, context.cacheFolder)),

  'remote.downloadQuietly'(input, context) {
    const { config } = context.repository;
    if (divertingSettings(config).length > 0) {
      const message = 'This repository has proxy or TLS settings of its own, so fetch it yourself.';
      throw new PlaitError('untrusted', message);
    }
    const request = { remote: input.remote, tags: false, prune: false };
    const prompter = new SilentPrompter(context.ask, config);
    const quietly = (scope: RemoteScope) => {
      const programs = new UnattendedPrograms(scope.repository, scope.programs.policy);
      return downloadFetch({ ...scope, programs }, request);
    };
    return transferring(input, context, quietly, prompter);
  },

  'remote.downloadPull': (input, context) =>
    transferring(input, context, (scope) => {
      preparePull(scope.repository, input);
      const into = scope.repository.refs.currentBranch();
      return { into, ...compareWithHead(scope, download(scope, input, context.cacheFolder)) };
    }),

  'remote.push': (input, context) =>
    transferring(input, context, (scope) => pushWithLeases(scope, input)),

  'remote.tryPush': (input, context) =>
    transferring(input, context, (scope) => tryPush(scope, input)),
};
