import type { CommitList, PushPreview } from '../../core/service/contract/remotes';
import { displayName, displayRefName } from '../../core/service/model/text';
import { Commits } from '../merge/forecast';
import { sortRefs } from '../refs/ref-tree';
import { useRefs } from '../refs/store';
import { Button, Choice, Field, TextArea } from '../ui/controls';
import { MoreOptions, SelectField } from '../ui/fields';
import { countOf } from '../ui/format';
import { Notice } from '../ui/states';
import { isBranch, isWholesale, setsUpstream, wholesale, type PushForm } from './push-form';
import './remotes.css';

interface PushPartProps {
  form: PushForm;
  preview: PushPreview;
  change: (changed: Partial<PushForm>) => void;
}

/** Any other can be pushed from its context menu. */
const mostRefsOffered = 500;

export function WhatField({ form: { what }, change }: Omit<PushPartProps, 'preview'>) {
  const { refs, head } = useRefs();
  const group = (label: string, kind: string) => {
    const offered = sortRefs(refs.filter((ref) => ref.kind === kind)).filter(
      ({ name }, nth) => nth < mostRefsOffered || name === what,
    );
    const options = offered.map(({ name, shortName }) => (
      <option key={name} value={name}>
        {displayName(shortName)}
      </option>
    ));
    return options.length > 0 && <optgroup label={label}>{options}</optgroup>;
  };
  const choose = (value: string) =>
    change({ what: value, name: undefined, setUpstream: undefined, force: false, prune: false });
  return (
    <SelectField label="Push" value={what} onChange={choose}>
      {!head.branch && <option value="HEAD">The commit that is checked out</option>}
      <optgroup label="Several">
        {Object.entries(wholesale).map(([value, title]) => (
          <option key={value} value={value}>
            {title}
          </option>
        ))}
      </optgroup>
      {group('Branches', 'branch')}
      {group('Tags', 'tag')}
    </SelectField>
  );
}

export function LostCommits({ title, lost }: { title: string; lost: CommitList }) {
  return (
    <div className="remote-lost" role="group" aria-label={title}>
      <Commits title={title} forecast={lost} />
    </div>
  );
}

interface OutgoingProps extends Omit<PushPartProps, 'change'> {
  onPull: () => void;
}

/** What a push of one branch or tag would send and overwrite, going by the last fetch. */
export function Outgoing({ form, preview, onPull }: OutgoingProps) {
  const { outgoing, overwritten, from } = preview;
  const remote = displayName(preview.remote);
  const target = `${remote}/${displayRefName(preview.name)}`;
  const canPull = useRefs(({ head, isBare }) => !isBare && head.branch === form.what);
  const pullButton = canPull && (
    <Button size="small" onClick={onPull}>
      Pull First
    </Button>
  );
  const lost = countOf(overwritten.commitCount, 'commit');
  return (
    <>
      {outgoing.commitCount > 0 ? (
        <Commits title={countOf(outgoing.commitCount, 'outgoing commit')} forecast={outgoing} />
      ) : (
        <Notice>
          {from === null
            ? `${remote} has these commits already, so only the name is sent.`
            : `${target} had all of these commits when it was last fetched.`}
        </Notice>
      )}
      {overwritten.commitCount > 0 &&
        (form.force ? (
          <LostCommits title={`${lost} of ${target} will be overwritten`} lost={overwritten} />
        ) : (
          <Notice tone="warning" actions={pullButton}>
            {target} has {lost} that {displayRefName(form.what)} lacks, so it will reject this push.
          </Notice>
        ))}
    </>
  );
}

export function PushOptions({ form, preview, change }: PushPartProps) {
  const tick = (key: keyof PushForm, label: string, usual = false) => (
    <Choice
      label={label}
      checked={!!(form[key] ?? usual)}
      onChange={(checked) => change({ [key]: checked })}
    />
  );
  const isMirror = form.what === 'mirror';
  return (
    <>
      <div className="choice-grid">
        {!isMirror && tick('force', 'Force, with a lease')}
        {!isMirror &&
          form.what !== 'tags' &&
          tick('followTags', 'Push tags of these commits', preview.followTags)}
        {isBranch(form) &&
          preview.upstream !== 'this' &&
          tick('setUpstream', 'Make it the upstream', setsUpstream(form, preview))}
        {isWholesale(form) && !isMirror && tick('prune', 'Delete there what is not here')}
      </div>
      <MoreOptions>
        <div className="choice-grid">
          {tick('atomic', 'All refs or none (atomic)')}
          {tick('signed', 'Sign the push', preview.signed)}
          {tick('skipsHook', 'Skip the pre-push hook')}
        </div>
        <Field label="Options for the server" hint="One on each line, such as ci.skip.">
          {(id) => (
            <TextArea
              id={id}
              rows={2}
              value={form.pushOptions ?? ''}
              onChange={({ target }) => change({ pushOptions: target.value })}
            />
          )}
        </Field>
      </MoreOptions>
    </>
  );
}
