import { decodeCommitText } from '../../format/text/text';
import type { detailCalls } from '../contract/detail';
import type { Handlers } from '../handler';

/** Loaded on first use, so that the other threads start without the diff engine. */
export const handlers: Handlers<keyof typeof detailCalls> = {
  async 'detail.open'(request, { repository, throwIfCancelled }) {
    const { openCommit } = await import('./open-commit');
    return openCommit(repository, request, throwIfCancelled);
  },

  'detail.message'({ id }, { repository }) {
    const commit = repository.objects.readCommit(id);
    return decodeCommitText(commit.message, commit);
  },

  async 'detail.notes'({ id }, { repository }) {
    return (await import('./commit-notes')).notesOn(repository, id);
  },

  async 'detail.ask'({ comparison, question }, { repository, throwIfCancelled }) {
    const { diffSetOf } = await import('./comparisons');
    return diffSetOf(repository, comparison, throwIfCancelled).answer(question, throwIfCancelled);
  },
};
