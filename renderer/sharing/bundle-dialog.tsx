import { Package } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { RefSummary } from '../../core/service/contract/refs';
import type { BundleForecast } from '../../core/service/contract/sharing';
import { displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { useAnswer } from '../api/use-answer';
import { repositoryPlace, TargetField, useSaving } from '../exchange/saving';
import { sortRefs } from '../refs/ref-tree';
import { useRefs } from '../refs/store';
import { Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { SelectField } from '../ui/fields';
import { countOf, formatCount } from '../ui/format';
import { Notice, Spinner } from '../ui/states';
import './sharing.css';

const groups = { remote: 'Remote branches', branch: 'Branches', tag: 'Tags' };
/** More would make the list slow to open. */
const mostListed = 1000;

function suggestedPath(only: RefSummary | undefined): string {
  const { parent, name } = repositoryPlace();
  const branch = only ? `-${displayName(only.shortName).replace(/[/<>"|]/g, '-')}` : '';
  return `${parent}${name}${branch}.bundle`;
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
    <SelectField label="Leave out what the receiver already has" value={value} onChange={onChange}>
      {' '}
      <option value="">Nothing: include the whole history</option>
      {options}
    </SelectField>
  );
}

function BundleDialog({ chosen, close }: { chosen?: RefSummary; close: () => void }) {
  const current = useRefs(({ refs, head }) => refs.find(({ name }) => name === head.branch));
  const single = chosen ?? current;
  const [only, setOnly] = useState(chosen);
  const [without, setWithout] = useState('');
  const [typedPath, setPath] = useState<string>();
  const { save, status, onClose } = useSaving(close);
  const content = { only: only?.name, without: without || undefined };
  const { answer, failure } = useAnswer('bundle.forecast', content);
  const path = typedPath ?? suggestedPath(only);

  const submit = () =>
    save(async (replace, options) => ({
      path: await call('bundle.save', { ...content, path, replace }, options),
      warnings: [],
    }));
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
      onSubmit={submit}
      onClose={onClose}
    >
      <p className="muted">
        History in one file, to keep as a backup or to hand over without a server.
      </p>
      <div className="choices" role="radiogroup" aria-label="What to include">
        <Choice {...choice(undefined)} label="All branches and tags" />
        {single && <Choice {...choice(single)} label={`Only ${displayName(single.shortName)}`} />}
      </div>
      <BaseField value={without} onChange={setWithout} />
      <TargetField path={path} onChange={setPath} />
      {failure ? (
        <Notice tone="danger">{failure.message}</Notice>
      ) : (
        <p className="bundle-forecast" role="status">
          {status || !answer ? <Spinner /> : <Package size={14} aria-hidden />}
          {status ?? (answer ? <Forecast {...answer} /> : 'Counting commits…')}
        </p>
      )}
    </FormDialog>
  );
}

export const askToBundle = (chosen?: RefSummary) =>
  showDialog((close) => <BundleDialog {...{ chosen, close }} />);
