import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { publishedAmong } from '../../history/published';
import { filterHistory, previewFilter } from '../../operations/filtering/filter-history';
import { forgetPurged, surveyPurge, type PurgeState } from '../../operations/filtering/forget';
import { originalsFolder } from '../../operations/filtering/ref-moves';
import type { Repository } from '../../store/repository';
import type { filteringCalls, PurgeSummary } from '../contract/filtering';
import type { Handlers } from '../handler';
import { jobOf } from '../operations/pack-job';
import { reading } from '../operations/scope';
import { writing } from '../operations/writing';
import { summarisePublished } from '../rebase/published';
import { reportOf } from './report';

function summarise({ config, commonDir }: Repository, state: PurgeState): PurgeSummary {
  const { purgedCount, presentCount, undoStepCount, holders } = state;
  return {
    ...{ purgedCount, presentCount, undoStepCount, holders },
    backups: state.backups.map(({ name }) => name),
    reflogEntryCount: state.reflogs.reduce((sum, { count }) => sum + count, 0),
    remotes: config.subsections('remote').map(toDisplayText),
    hasLargeFileStore: existsSync(join(commonDir, 'lfs', 'objects')),
  };
}

export const handlers: Handlers<keyof typeof filteringCalls> = {
  'filter.preview': (input, context) =>
    reading(input, context, (scope) => {
      const { repository, throwIfCancelled } = scope;
      const { rewrite, obstacles } = previewFilter(scope, input, jobOf(context));
      const changed = [...rewrite.rewritten, ...rewrite.dropped];
      const backedUp = input.keepsOriginals ? rewrite.moves : [];
      return {
        ...reportOf(repository, rewrite),
        published: summarisePublished(publishedAmong(repository, changed, throwIfCancelled)),
        obstacles: [...obstacles],
        unmatched: rewrite.pathspec
          .unmatched(rewrite.remover.removed.keys())
          .map(({ path }) => toDisplayText(path)),
        replacedBackupCount: backedUp.filter(({ name }) =>
          repository.refs.exists(originalsFolder + name),
        ).length,
        fingerprint: rewrite.fingerprint,
        isShallow: rewrite.rewritten.some((id) => repository.shallow.has(id)),
      };
    }),

  'filter.run': (input, context) =>
    writing(input, context, 'Filter history', (scope) =>
      reportOf(scope.repository, filterHistory(scope, input, jobOf(context))),
    ),

  'filter.holders': (_, context) =>
    summarise(context.repository, surveyPurge(context.repository, jobOf(context))),

  'filter.forget': (_, context) =>
    summarise(context.repository, forgetPurged(context.repository, jobOf(context))),
};
