import type { ComponentProps, ReactNode } from 'react';
import { useId } from 'react';
import type { ListedPatch, PatchText } from '../../core/service/contract/patches';
import { displayLine, revealControls } from '../../core/service/model/text';
import { TextInput } from '../ui/controls';

interface PatchListProps<Patch> {
  title: string;
  patches: Patch[];
  shown: number;
  onShow: (at: number) => void;
  /** What stands before a patch's subject, and after it. */
  markOf: (patch: Patch, at: number) => ReactNode;
  noteOf?: (patch: Patch) => ReactNode;
}

export function PatchList<Patch extends ListedPatch>(props: PatchListProps<Patch>) {
  const { title, patches, shown, onShow, markOf, noteOf } = props;
  const id = useId();
  return (
    <section className="patch-list">
      <h3 id={id}>{title}</h3>
      <div role="radiogroup" aria-labelledby={id}>
        {patches.map((patch, at) => (
          <label
            key={at}
            title={displayLine([patch.subject, patch.author].filter(Boolean).join(' — '))}
          >
            <input
              type="radio"
              className="visually-hidden"
              name={id}
              checked={at === shown}
              onChange={() => onShow(at)}
            />
            <span className="patch-mark">{markOf(patch, at)}</span>
            <span className="truncate spacer">{displayLine(patch.subject)}</span>
            {noteOf?.(patch)}
          </label>
        ))}
      </div>
    </section>
  );
}

/** Only within a hunk does a + or - mean a change. */
function toneLines(text: string): [line: string, tone: string][] {
  let isInHunk = false;
  return text
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .map((line) => {
      isInHunk =
        line.startsWith('@@ ') || (isInHunk && /^([-+ \\]|$)/.test(line) && line !== '-- ');
      if (!isInHunk) return [line, /^(diff |Subject: |Index: )/.test(line) ? 'title' : ''];
      return [line, { '+': 'added', '-': 'removed', '@': 'hunk' }[line[0]] ?? ''];
    });
}

export function PatchPreview({ text, isCut, label = 'Preview' }: PatchText & { label?: string }) {
  return (
    <div className="patch-preview selectable" role="region" aria-label={label} tabIndex={0}>
      <pre>
        {toneLines(text).map(([line, tone], at) => (
          <span key={at} data-tone={tone || undefined}>
            {`${revealControls(line)}\n`}
          </span>
        ))}
      </pre>
      {isCut && <p className="muted">The rest is too long to show here.</p>}
    </div>
  );
}

interface LineFieldProps extends Omit<ComponentProps<typeof TextInput>, 'onChange'> {
  label: string;
  onChange: (text: string) => void;
}

/** A label and its input, as two cells of a `patch-fields` grid. */
export function LineField({ label, onChange, ...rest }: LineFieldProps) {
  const id = useId();
  return (
    <>
      <label htmlFor={id}>{label}</label>
      <TextInput id={id} {...rest} onChange={({ target }) => onChange(target.value)} />
    </>
  );
}
