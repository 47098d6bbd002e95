import { useEffect, useState } from 'react';
import type { InputOf } from '../../core/service/contract';
import { decodeName, displayName, encodeName } from '../../core/service/model/text';
import { perform } from '../operations/perform';
import { callTrusted } from '../operations/trust';
import { Choice, Field, TextInput } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { TextField } from '../ui/fields';
import { countOf, formatCount } from '../ui/format';
import { Notice } from '../ui/states';

interface Closable {
  onClose: () => void;
}

const mostListed = 500;

export function ignore(
  kind: InputOf<'changes.ignore'>['kind'],
  names: string[],
  isPrivate = false,
) {
  return perform('changes.ignore', { kind, names, isPrivate }, { label: 'Ignoring' });
}

export function askToIgnore(path: string): Promise<void> {
  return showDialog((close) => <IgnoreDialog path={path} onClose={close} />);
}

export function askToMove(path: string): Promise<void> {
  return showDialog((close) => <MoveDialog path={path} onClose={close} />);
}

export function askToClean(): Promise<void> {
  return showDialog((close) => <CleanDialog onClose={close} />);
}

function IgnoreDialog({ path, onClose }: Closable & { path: string }) {
  const [pattern, setPattern] = useState(`/${decodeName(path)}`);
  const [isPrivate, setPrivate] = useState(false);
  return (
    <FormDialog
      title="Ignore by pattern"
      submitLabel="Ignore"
      canSubmit={pattern.trim() !== ''}
      onSubmit={() => ignore('pattern', [encodeName(pattern)], isPrivate)}
      onClose={onClose}
    >
      <TextField
        label="Pattern"
        hint="*.log matches in any folder, /build only at the top, cache/ only folders."
        value={pattern}
        onChange={setPattern}
      />
      <Choice
        label="Only in this copy of the repository"
        hint="The rule goes in .git/info/exclude, not in .gitignore."
        checked={isPrivate}
        onChange={setPrivate}
      />
    </FormDialog>
  );
}

function MoveDialog({ path, onClose }: Closable & { path: string }) {
  const [to, setTo] = useState(decodeName(path));
  return (
    <FormDialog
      title={`Move or rename ${displayName(path)}`}
      submitLabel="Move"
      canSubmit={to.trim() !== '' && to !== decodeName(path)}
      onSubmit={() =>
        perform('changes.move', { from: path, to: encodeName(to) }, { label: 'Moving' })
      }
      onClose={onClose}
    >
      <Field label="New path" hint="From the top of the repository. Missing folders are made.">
        {(id) => <TextInput id={id} value={to} onChange={(event) => setTo(event.target.value)} />}
      </Field>
    </FormDialog>
  );
}

function CleanDialog({ onClose }: Closable) {
  const [ignoredToo, setIgnoredToo] = useState(false);
  const [plan, setPlan] = useState<{ ignoredToo: boolean; paths: string[]; problem?: string }>();
  useEffect(() => {
    const request = new AbortController();
    void callTrusted('changes.planClean', { ignoredToo }, request)
      .then(
        (paths) => ({ paths }),
        (error: unknown) => ({ paths: [], problem: describeFailure(error).message }),
      )
      .then((answer) => request.signal.aborted || setPlan({ ignoredToo, ...answer }));
    return () => request.abort();
  }, [ignoredToo]);
  const paths = plan?.ignoredToo === ignoredToo ? plan.paths : null;
  return (
    <FormDialog
      title="Clean untracked files"
      submitLabel={paths?.length ? `Delete ${countOf(paths.length, 'Item')}` : 'Delete'}
      danger
      canSubmit={!!paths?.length}
      onSubmit={() =>
        perform('changes.clean', { paths: paths!, ignoredToo }, { label: 'Cleaning' })
      }
      onClose={onClose}
    >
      <Choice
        label="Ignored files too"
        hint="Such as build output, and local settings."
        checked={ignoredToo}
        onChange={setIgnoredToo}
      />
      <ul className="clean-list mono selectable" aria-label="What will be deleted" tabIndex={0}>
        {paths?.slice(0, mostListed).map((path) => (
          <li key={path}>{displayName(path)}</li>
        ))}
        {!paths?.length && <li className="muted">{paths ? 'Nothing to delete' : 'Looking…'}</li>}
        {paths && paths.length > mostListed && (
          <li className="muted">and {formatCount(paths.length - mostListed)} more</li>
        )}
      </ul>
      {plan?.problem && <Notice tone="danger">{plan.problem}</Notice>}
    </FormDialog>
  );
}
