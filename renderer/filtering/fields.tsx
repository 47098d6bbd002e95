import { FileX, FolderRoot, Replace, UserRoundPen } from 'lucide-react';
import { Tabs } from 'radix-ui';
import { displayName } from '../../core/service/model/text';
import { useRefs } from '../refs/store';
import { Choice, Field, Segmented, TextArea, TextInput } from '../ui/controls';
import { filtersOf, kindsInUse, type Draft } from './draft';

interface FieldsProps {
  draft: Draft;
  change: (part: Partial<Draft>) => void;
}

const kinds = [
  { kind: 'paths', label: 'Remove', icon: FileX },
  { kind: 'subfolder', label: 'Subfolder', icon: FolderRoot },
  { kind: 'person', label: 'People', icon: UserRoundPen },
  { kind: 'text', label: 'Messages', icon: Replace },
] as const;

interface LineProps {
  label: string;
  hint?: string;
  placeholder?: string;
  value: string;
  onChange: (text: string) => void;
}

function Line({ label, hint, onChange, ...rest }: LineProps) {
  return (
    <Field {...{ label, hint }}>
      {(id) => <TextInput id={id} {...rest} onChange={({ target }) => onChange(target.value)} />}
    </Field>
  );
}

/** One tab for each kind of filter. A dot marks those that are filled in. */
export function FilterTabs({ draft, change }: FieldsProps) {
  const { person, text } = draft;
  const inUse = kindsInUse(draft);
  return (
    <Tabs.Root defaultValue="paths" className="filter-kinds">
      <Tabs.List aria-label="Filters">
        {kinds.map(({ kind, label, icon: Icon }) => (
          <Tabs.Trigger key={kind} value={kind}>
            <Icon size={14} aria-hidden />
            {label}
            <span className="filter-dot" role="img" aria-label="in use" data-on={inUse[kind]} />
          </Tabs.Trigger>
        ))}
      </Tabs.List>
      <Tabs.Content value="paths" tabIndex={-1}>
        <Field
          label="Paths to remove"
          hint={`One a line, from the ${inUse.subfolder ? 'new root' : 'top'}: a file, a folder, or a pattern such as *.zip`}
        >
          {(id) => (
            <TextArea
              {...{ id, rows: 3 }}
              autoFocus={!document.activeElement?.closest('.filter-kinds')}
              className="mono"
              value={draft.paths}
              onChange={({ target }) => change({ paths: target.value })}
            />
          )}
        </Field>
        <Choice
          label="Keep the files on disk, untracked"
          checked={draft.keepsFiles && !inUse.subfolder}
          disabled={inUse.subfolder}
          onChange={(keepsFiles) => change({ keepsFiles })}
        />
      </Tabs.Content>
      <Tabs.Content value="subfolder" tabIndex={-1}>
        <Line
          label="Folder to make the root"
          hint="Everything outside it leaves history and the working tree, with the commits that did not touch it."
          placeholder="packages/parser"
          value={draft.subfolder}
          onChange={(subfolder) => change({ subfolder })}
        />
      </Tabs.Content>
      <Tabs.Content value="person" tabIndex={-1}>
        <Line
          label="Name or e-mail to change"
          hint="As author, committer and tagger, in any case."
          value={person.find}
          onChange={(find) => change({ person: { ...person, find } })}
        />
        <div className="filter-pair">
          <Line
            label="New name"
            placeholder="Unchanged"
            value={person.name}
            onChange={(name) => change({ person: { ...person, name } })}
          />
          <Line
            label="New e-mail"
            placeholder="Unchanged"
            value={person.email}
            onChange={(email) => change({ person: { ...person, email } })}
          />
        </div>
      </Tabs.Content>
      <Tabs.Content value="text" tabIndex={-1}>
        <Line
          label="Text to find in messages"
          value={text.find}
          onChange={(find) => change({ text: { ...text, find } })}
        />
        <Line
          label="Replace with"
          placeholder={text.isPattern ? '$1 is the first group' : 'Nothing'}
          value={text.replacement}
          onChange={(replacement) => change({ text: { ...text, replacement } })}
        />
        <Choice
          label="Regular expression"
          checked={text.isPattern}
          onChange={(isPattern) => change({ text: { ...text, isPattern } })}
        />
      </Tabs.Content>
    </Tabs.Root>
  );
}

export function ScopeFields({ draft, change }: FieldsProps) {
  const { head, refs } = useRefs();
  const branches = refs.map(({ name }) => name).filter((name) => name.startsWith('refs/heads/'));
  const current = head.branch ?? 'HEAD';
  const chosen = draft.refs;
  return (
    <>
      <Segmented
        label="What to rewrite"
        value={chosen !== undefined}
        options={[
          { value: false, label: 'All branches' },
          { value: true, label: 'Chosen branches' },
        ]}
        onChange={(chooses) => change({ refs: chooses ? (chosen ?? [current]) : undefined })}
      />
      {chosen && (
        <div className="filter-branches" role="group" aria-label="Branches to rewrite">
          {[current, ...branches.filter((name) => name !== current)].map((name) => (
            <Choice
              key={name}
              label={
                displayName(name.replace('refs/heads/', '')) +
                (name === current ? ' (you are here)' : '')
              }
              checked={chosen.includes(name)}
              onChange={(isOn) =>
                change({ refs: isOn ? [...chosen, name] : chosen.filter((it) => it !== name) })
              }
            />
          ))}
        </div>
      )}
      <Choice
        label="Drop commits that change nothing"
        checked={filtersOf(draft).prunesEmpty}
        onChange={(prunesEmpty) => change({ prunesEmpty })}
      />
      <Choice
        label="Move tags to the new commits"
        hint="A signed tag or commit that changes loses its signature."
        checked={draft.movesTags}
        onChange={(movesTags) => change({ movesTags })}
      />
      <Choice
        label="Keep the originals under refs/original"
        checked={draft.keepsOriginals}
        onChange={(keepsOriginals) => change({ keepsOriginals })}
      />
    </>
  );
}
