import type { undoCalls } from '../contract/undo';
import type { Handlers } from '../handler';

const journal = () => import('../../operations/journal/undo');

export const handlers: Handlers<keyof typeof undoCalls> = {
  async 'undo.list'(_, { repository }) {
    const { listEntries, nextToRedo, nextToUndo } = await journal();
    const entries = listEntries(repository);
    return {
      steps: entries.map(({ undoneOrder, ...step }) => ({
        ...step,
        isUndone: undoneOrder !== null,
      })),
      undoId: nextToUndo(entries)?.id ?? null,
      redoId: nextToRedo(entries)?.id ?? null,
    };
  },

  async 'undo.describe'({ id }, { repository }) {
    return (await import('./step-detail')).describeStep(repository, id);
  },

  async 'undo.undo'(input, { repository, throwIfCancelled }) {
    (await journal()).undo(repository, { ...input, throwIfCancelled });
    return null;
  },

  async 'undo.redo'(input, { repository, throwIfCancelled }) {
    (await journal()).redo(repository, { ...input, throwIfCancelled });
    return null;
  },

  async 'undo.saveEarlierFiles'(input, context) {
    const { writing } = await import('./writing');
    const { saveEarlierFiles } = await import('../../operations/journal/earlier-files');
    return writing(input, context, 'Save earlier files', ({ worktree }) =>
      saveEarlierFiles(worktree, input.id),
    );
  },

  async 'undo.forget'({ ids }, { repository }) {
    (await journal()).forgetEntries(repository, ids);
    return null;
  },
};
