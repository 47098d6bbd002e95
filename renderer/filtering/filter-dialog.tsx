import { Eraser, SearchX } from 'lucide-react';
import { useState } from 'react';
import type { FilterPreview, FilterReport } from '../../core/service/contract/filtering';
import { displayLine, displayName, revealControls } from '../../core/service/model/text';
import { perform } from '../operations/perform';
import { PublishedWarning } from '../rebase/published-warning';
import { FormDialog } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { countOf } from '../ui/format';
import { Meter } from '../ui/meter';
import { EmptyState, LoadingState, Notice } from '../ui/states';
import { useWork } from '../ui/use-work';
import { Changes } from './changes';
import { draftFor, filtersOf, kindsInUse, type Draft } from './draft';
import { FilterTabs, ScopeFields } from './fields';
import { usePreview } from './use-preview';

const mostNamed = 5;

function Outlook({ preview }: { preview: FilterPreview }) {
  const { obstacles, unmatched, replacedBackupCount } = preview;
  const absent = unmatched.length > 0 && `No commit has ${displayLine(unmatched.join(', '))}.`;
  if (preview.refCount === 0) {
    return (
      <EmptyState icon={SearchX} title="Nothing would change">
        {absent || 'No commit of these branches matches.'}
      </EmptyState>
    );
  }
  return (
    <>
      {obstacles.length > 0 && (
        <Notice tone="danger">
          <strong>Local changes are in the way:</strong>{' '}
          {obstacles
            .slice(0, mostNamed)
            .map(({ path }) => displayName(path))
            .join(', ')}
          {obstacles.length > mostNamed && ` and ${obstacles.length - mostNamed} more`}. Commit,
          stash or move them first.
        </Notice>
      )}
      <PublishedWarning published={preview.published} />
      {absent && <Notice tone="warning">{absent}</Notice>}
      {preview.isShallow && (
        <Notice tone="warning">
          This clone is shallow. Its oldest commits would lose their link to earlier history.
        </Notice>
      )}
      <Changes report={preview} />
      {replacedBackupCount > 0 && (
        <p>Overwrites {countOf(replacedBackupCount, 'earlier backup')} in refs/original.</p>
      )}
    </>
  );
}

interface FilterDialogProps {
  paths: string[];
  close: (report?: FilterReport) => void;
}

export function FilterDialog({ paths, close }: FilterDialogProps) {
  const [draft, setDraft] = useState(() => draftFor(paths));
  const change = (part: Partial<Draft>) => setDraft((before) => ({ ...before, ...part }));
  const filters = filtersOf(draft);
  const isAsked = filters.prunesEmpty || Object.values(kindsInUse(draft)).some(Boolean);
  const { preview, failure, isCurrent, progress, lookAgain } = usePreview(isAsked ? filters : null);
  const work = useWork();
  const run = () =>
    work.run('Filtering history', (following) =>
      perform(
        'filter.run',
        { ...filters, previewed: preview?.fingerprint },
        {
          label: 'Filtering history',
          done: null,
          ...following,
        },
      ).catch((error: unknown) => {
        if (describeFailure(error).code === 'changed-meanwhile') lookAgain();
        throw error;
      }),
    );
  const shown = work.progress ?? progress;
  return (
    <FormDialog
      title="Filter history"
      width={880}
      submitLabel="Rewrite History"
      canSubmit={isCurrent && !!preview?.refCount && preview.obstacles.length === 0}
      extraButtons={shown && <Meter progress={shown} />}
      onSubmit={async () => close(await run())}
      onClose={() => work.cancel() || close()}
    >
      <div className="filter-columns">
        <fieldset disabled={work.progress !== null}>
          <FilterTabs {...{ draft, change }} />
          <ScopeFields {...{ draft, change }} />
        </fieldset>
        <section className="filter-preview" aria-label="Preview" aria-busy={isAsked && !isCurrent}>
          {!isAsked ? (
            <EmptyState icon={Eraser} title="Choose what to change">
              You see the result here before anything is rewritten.
            </EmptyState>
          ) : failure ? (
            <Notice tone="danger">{revealControls(failure.message)}</Notice>
          ) : preview ? (
            <Outlook preview={preview} />
          ) : (
            <LoadingState label="Looking ahead" />
          )}
        </section>
      </div>
    </FormDialog>
  );
}
