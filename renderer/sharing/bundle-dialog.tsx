import { Package } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { Progress } from '../../core/service/contract/call';
import type { RefSummary } from '../../core/service/contract/refs';
import type { BundleForecast } from '../../core/service/contract/sharing';
import { displayName, revealControls } from '../../core/service/model/text';
import { call, CallError } from '../api/client';
import { startup } from '../api/startup';
import { useAnswer } from '../api/use-answer';
import { useApp } from '../app/store';
import { sortRefs } from '../refs/ref-tree';
import { useRefs } from '../refs/store';
import { Choice, Field } from '../ui/controls';
import { askToConfirm, FormDialog, showDialog } from '../ui/dialog';
import { countOf, formatCount } from '../ui/format';
import { Notice, Spinner } from '../ui/states';
import { notify } from '../ui/toasts';
import { FolderField } from '../welcome/folder-field';
import './sharing.css';

const separator = startup.platform === 'win32' ? '\\' : '/';
const groups = { remote: 'Remote branches', branch: 'Branches', tag: 'Tags' };
/** More would make the list slow to open. */
const mostListed = 1000;

/** Beside the repository, where it does not show up as a change. */
function suggestedPath(only: RefSummary | undefined): string {
  const folder = useApp.getState().repository!.path.replace(/[/\\]?\.git$/, '');
  const branch = only ? `-${displayName(only.shortName).replace(/[/<>"|]/g, '-')}` : '';
  return `${folder}${branch}.bundle`;
}

function Forecast({ commitCount, refCount, prerequisiteCount }: BundleForecast) {
  if (commitCount === 0) return <span>They would have all of this already. Leave out less.</span>;
  return (
    <span>
      <strong>
        {countOf(commitCount, 'commit')}
        {refCount > 1 && ` in ${formatCount(refCount)} branches and tags`}.
      </strong>{' '}
      {prerequisiteCount === 0
        ? 'It can be cloned, or fetched from.'
        : 'It can be fetched into a clone that has the earlier history.'}
    </span>
  );
}

function BaseField({ value, onChange }: { value: string; onChange: (name: string) => void }) {
  const refs = useRefs((state) => state.refs);
  const options = useMemo(() => {
    const sorted = sortRefs(refs.filter(({ leadsTo }) => !leadsTo));
    return Object.entries(groups).map(([kind, label]) => {
      const listed = sorted.filter((ref) => ref.kind === kind).slice(0, mostListed);
      const items = listed.map(({ name, shortName }) => (
        <option key={name} value={name}>
          {displayName(shortName)}
        </option>
      ));
      return (
        listed.length > 0 && (
          <optgroup key={kind} label={label}>
            {items}
          </optgroup>
        )
      );
    });
  }, [refs]);
  return (
    <Field label="Leave out what the receiver already has">
      {(id) => (
        <select
          id={id}
          className="sharing-select"
          value={value}
          onChange={({ target }) => onChange(target.value)}
        >
          <option value="">Nothing: include the whole history</option>
          {options}
        </select>
      )}
    </Field>
  );
}

function BundleDialog({ chosen, close }: { chosen?: RefSummary; close: () => void }) {
  const current = useRefs(({ refs, head }) => refs.find(({ name }) => name === head.branch));
  const single = chosen ?? current;
  const [only, setOnly] = useState(chosen);
  const [without, setWithout] = useState('');
  const [typedPath, setPath] = useState<string>();
  const [progress, setProgress] = useState<Progress>();
  const [controller] = useState(() => new AbortController());
  const content = { only: only?.name, without: without || undefined };
  const { answer, failure } = useAnswer('bundle.forecast', content);
  const path = typedPath ?? suggestedPath(only);

  const save = async (replace = false): Promise<void> => {
    const options = { signal: controller.signal, onUpdate: setProgress };
    try {
      const saved = await call('bundle.save', { ...content, path, replace }, options);
      notify({ message: `Saved ${revealControls(saved)}` });
    } catch (error) {
      if (!(error instanceof CallError) || error.code !== 'already-exists') throw error;
      const body = `${error.message} Its present content would be lost.`;
      const question = { title: 'Replace the file?', body, confirmLabel: 'Replace', danger: true };
      if (await askToConfirm(question)) return await save(true);
      throw new CallError({ code: 'cancelled', message: 'Cancelled.' });
    } finally {
      setProgress(undefined);
    }
  };
  const choice = (ref: RefSummary | undefined) =>
    ({
      type: 'radio',
      name: 'content',
      checked: only?.name === ref?.name,
      onChange: () => setOnly(ref),
    }) as const;
  return (
    <FormDialog
      title="Save as bundle"
      width={520}
      submitLabel="Save Bundle"
      canSubmit={answer?.commitCount !== 0 && path.trim() !== ''}
      onSubmit={() => save()}
      onClose={() => (controller.abort(), close())}
    >
      <p className="muted">
        History in one file, to keep as a backup or to hand over without a server.
      </p>
      <div className="sharing-choices" role="radiogroup" aria-label="What to include">
        <Choice {...choice(undefined)} label="All branches and tags" />
        {single && <Choice {...choice(single)} label={`Only ${displayName(single.shortName)}`} />}
      </div>
      <BaseField value={without} onChange={setWithout} />
      <FolderField
        label="File"
        value={path}
        onChange={setPath}
        onChosen={(parent) => setPath(parent + separator + path.split(/[/\\]/).at(-1))}
      />
      {failure ? (
        <Notice tone="danger">{failure.message}</Notice>
      ) : (
        <p className="bundle-forecast" role="status">
          {progress || !answer ? <Spinner /> : <Package size={14} aria-hidden />}
          {progress &&
            `${progress.label}: ${formatCount(progress.done)}${progress.total ? ` of ${formatCount(progress.total)}` : ''}`}
          {!progress && (answer ? <Forecast {...answer} /> : 'Counting commits…')}
        </p>
      )}
    </FormDialog>
  );
}

export const askToBundle = (chosen?: RefSummary) =>
  showDialog((close) => <BundleDialog {...{ chosen, close }} />);
