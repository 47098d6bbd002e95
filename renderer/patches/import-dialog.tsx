import { Check, CircleDashed, FileInput, GitMerge, GitMergeConflict, Minus, X } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import type {
  ImportForecast,
  ImportRequest,
  PatchFate,
  PatchFile,
} from '../../core/service/contract/patches';
import type { Failure } from '../../core/service/contract/values';
import { revealControls } from '../../core/service/model/text';
import { currentBranchName } from '../branches/branch-dialogs';
import { Awaited, Verdict } from '../merge/forecast';
import { followOutcome } from '../merge/outcome';
import { canBeginOperation } from '../merge/store';
import { perform } from '../operations/perform';
import { askingAsNeeded } from '../operations/questions';
import { callTrusted } from '../operations/trust';
import { Button, Choice, Segmented } from '../ui/controls';
import { Dialog, FormDialog } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { countOf } from '../ui/format';
import { EmptyState, Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { takeFiles, useImportFiles } from './import-files';
import { PatchList, PatchPreview } from './parts';

const fates = {
  applies: { icon: Check, note: '' },
  merged: { icon: GitMerge, note: 'merges' },
  guessed: { icon: GitMerge, note: 'fits roughly' },
  present: { icon: Minus, note: 'here already' },
  empty: { icon: Minus, note: 'no patch' },
  conflicts: { icon: GitMergeConflict, note: 'conflicts' },
  fails: { icon: X, note: 'does not apply' },
  later: { icon: CircleDashed, note: '' },
};

/** For the fates that only an icon shows. */
const unspoken: Partial<Record<PatchFate, string>> = { applies: 'Applies', later: 'Not foreseen' };

const targets = [
  { value: 'commits', label: 'Commits' },
  { value: 'files', label: 'Files' },
  { value: 'both', label: 'Files and index' },
  { value: 'index', label: 'Index only' },
] as const;

const commitTicks = [
  ['signOff', 'Sign off'],
  ['keepsTags', 'Keep [tags]'],
  ['scissors', 'Cut at scissors'],
] as const;
const changeTicks = [['isReversed', 'Reverse']] as const;

type Options = Omit<ImportRequest, 'files'>;

function ChooseFiles({ isFirst, children }: { isFirst?: boolean; children: ReactNode }) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ target }) => {
          if (target.files?.length) takeFiles([...target.files]).catch(reportFailure);
          target.value = '';
        }}
      />
      <Button variant={isFirst ? 'primary' : 'default'} onClick={() => input.current?.click()}>
        {children}
      </Button>
    </>
  );
}

/** Like `useAnswer`, but filters may need trust, and the files are too large to compare each time. */
function useForecast(files: PatchFile[], options: Options) {
  const [outcome, setOutcome] = useState<{
    forecast?: ImportForecast;
    failure?: Failure;
    for?: Options;
  }>({});
  useEffect(() => {
    const pending = new AbortController();
    const { signal } = pending;
    void askingAsNeeded(() => callTrusted('patches.forecast', { files, ...options }, { signal }))
      .then(
        (forecast) => ({ forecast, for: options }),
        (error: unknown) => ({ failure: describeFailure(error) }),
      )
      .then((result) => signal.aborted || setOutcome(result));
    return () => pending.abort();
  }, [files, options]);
  return { ...outcome, isCurrent: outcome.for === options };
}

function Findings({ forecast, isBusy }: { forecast: ImportForecast; isBusy: boolean }) {
  const { patches, warnings, conflicts, target } = forecast;
  const notes = [
    patches.some(({ fate }) => fate === 'guessed') &&
      'The files have changed near these hunks, so they go where they fit best. Look the result over.',
    conflicts.length > 0 &&
      target === 'files' &&
      'Resolving needs the index, so the changes will be staged.',
    warnings.length > 1 ? `${warnings.length} patches have whitespace errors.` : warnings[0],
  ];
  if (isBusy)
    return <Notice tone="warning">Finish or abort the operation in progress first.</Notice>;
  return (
    <>
      <Verdict forecast={forecast} endsByUndo={target !== 'commits'} />
      {notes.map((note) => note && <Notice key={note}>{revealControls(note)}</Notice>)}
    </>
  );
}

function ImportForm({ files, close }: { files: PatchFile[]; close: () => void }) {
  const [options, setOptions] = useState<Options>({});
  const [chosen, show] = useState<number>();
  const { forecast, failure, isCurrent } = useForecast(files, options);
  const { patches = [], target, problem } = forecast ?? {};
  const commits = target === 'commits';
  const stop = patches.findIndex(({ fate }) => fate === 'conflicts' || fate === 'fails');
  const shown = Math.min(chosen ?? Math.max(stop, 0), patches.length - 1);
  const count = patches.filter(({ fate }) => fate !== 'empty' && fate !== 'present').length;
  const isBusy = commits && !canBeginOperation();
  const submit = async () => {
    const verb = commits ? 'Imported' : options.isReversed ? 'Took back' : 'Applied';
    const outcome = await perform(
      'patches.import',
      { files, ...options, target },
      {
        label: 'Applying patches',
        done: ({ kind }) =>
          kind === 'done' || !commits
            ? `${verb} ${countOf(count, 'patch', 'patches')}${kind === 'done' ? '' : ', with conflicts'}`
            : null,
      },
    );
    followOutcome(outcome.kind === 'done' && !commits ? { kind: 'staged' } : outcome);
  };
  const ticks = [
    ...(commits ? commitTicks : changeTicks),
    ['ignoresWhitespace', 'Ignore whitespace'] as const,
  ];
  return (
    <FormDialog
      title={commits ? `Import patches into ${currentBranchName()}` : 'Apply patches'}
      width={1040}
      submitLabel={
        (commits ? 'Import' : 'Apply') + (forecast?.conflicts.length ? ' and Resolve' : '')
      }
      canSubmit={
        isCurrent && !isBusy && count > 0 && (!problem || stop >= 0) && !forecast?.obstacles.length
      }
      extraButtons={<ChooseFiles>Choose Other Files…</ChooseFiles>}
      onSubmit={submit}
      onClose={close}
    >
      {!forecast ? (
        <Awaited failure={failure} />
      ) : (
        <div className="patch-columns">
          <div>
            <div className="patch-row">
              <Segmented
                label="Apply to"
                value={forecast.target}
                options={targets.slice(forecast.isMail ? 0 : 1)}
                onChange={(value) => setOptions({ ...options, target: value })}
              />
            </div>
            <div className="choice-grid">
              {ticks.map(([key, label]) => (
                <Choice
                  key={key}
                  label={label}
                  checked={!!options[key]}
                  onChange={(checked) => setOptions({ ...options, [key]: checked })}
                />
              ))}
            </div>
            <PatchList
              title={
                forecast.isMail ? countOf(patches.length, 'mail') : countOf(patches.length, 'file')
              }
              {...{ patches, shown, onShow: show }}
              markOf={({ fate }) => {
                const { icon: Icon } = fates[fate];
                return (
                  <Icon
                    size={14}
                    data-fate={fate}
                    aria-label={unspoken[fate]}
                    aria-hidden={!unspoken[fate]}
                  />
                );
              }}
              noteOf={({ fate }) => (
                <span className="patch-note" data-fate={fate}>
                  {fates[fate].note}
                </span>
              )}
            />
          </div>
          <div>
            <Findings {...{ forecast, isBusy }} />
            <PatchPreview key={shown} {...patches[shown]} />
          </div>
        </div>
      )}
    </FormDialog>
  );
}

export function ImportDialog({ close }: { close: () => void }) {
  const files = useImportFiles((state) => state.files);
  useEffect(() => {
    const paste = ({ clipboardData }: ClipboardEvent) => {
      const text = clipboardData?.getData('text/plain');
      if (text) takeFiles([new File([text], 'Pasted patch')]).catch(reportFailure);
    };
    window.addEventListener('paste', paste);
    return () => window.removeEventListener('paste', paste);
  }, []);
  if (files?.length) return <ImportForm key={files[0].name} {...{ files, close }} />;
  return (
    <Dialog title="Import or apply patches" width={520} onClose={close}>
      <div className="patch-drop">
        <EmptyState
          icon={FileInput}
          title="Drop patches here, or paste one"
          actions={<ChooseFiles isFirst>Choose Files…</ChooseFiles>}
        >
          A mailbox or the files of format-patch become commits. A plain diff changes your files.
          You see what would happen first.
        </EmptyState>
      </div>
    </Dialog>
  );
}
