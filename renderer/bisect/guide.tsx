import { ArrowUpDown, Crosshair, Play } from 'lucide-react';
import { useEffect, type FormEvent } from 'react';
import type { BisectPreview } from '../../core/service/contract/bisect';
import { encodeName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { useChanges } from '../changes/store';
import { splitRange } from '../history/range-text';
import { useHistory } from '../history/store';
import { useRefs } from '../refs/store';
import { useSubmodules } from '../refs/submodules';
import { Button, Choice, IconButton, Segmented } from '../ui/controls';
import { TextField } from '../ui/fields';
import { countOf } from '../ui/format';
import { Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { start } from './commands';
import { markInDraft, termsOf, useDraft } from './draft';
import { editSettings, runSettings } from './run-store';
import { Section } from './section';
import { titleOf, useBisect } from './store';
import { looks } from './verdicts';

const edit = useDraft.setState;

const goalOptions = [
  { value: 'bug', label: 'A bug' },
  { value: 'fix', label: 'A fix' },
  { value: 'other', label: 'Another change' },
] as const;

const places = [
  ['here', 'Here', 'Each commit is checked out in your working tree.'],
  [
    'worktree',
    'In a temporary worktree',
    'Your files stay as they are. The copy, and any edit in it, is thrown away.',
  ],
  ['nowhere', 'Nowhere', 'Only BISECT_HEAD moves, for tests that need no files.'],
] as const;

/** Sets a bisect up, beside the graph so that its ends can be picked there. */
export function Guide() {
  const draft = useDraft();
  const isBusy = useBisect((state) => state.isBusy);
  const isBare = useRefs((state) => state.isBare);
  const hasChanges = useChanges(({ files }) => files.staged.length + files.unstaged.length > 0);
  const place = isBare && draft.place === 'here' ? 'worktree' : draft.place;
  const hasSubmodules = useSubmodules(({ submodules }) => submodules.length > 0);
  const { stash, updatesSubmodules } = draft;
  const good = splitRange(draft.good);
  const limits = { paths: splitRange(draft.paths).map(encodeName), firstParent: draft.firstParent };
  const words = termsOf(draft);
  const terms = { good: encodeName(words.good), bad: encodeName(words.bad) };
  const request = { terms, bad: draft.bad.trim() || 'HEAD', good, ...limits };
  const { answer: preview, failure } = useAnswer('bisect.preview', request);
  useEffect(() => edit({ ends: preview?.ends ?? [] }), [preview]);

  const submit = (event: FormEvent) => {
    event.preventDefault();
    start({
      revisions: [request.bad, ...good],
      ...limits,
      terms,
      place,
      stash,
      updatesSubmodules,
    }).catch(reportFailure);
  };
  const canStart = !!preview && !preview.problem && good.length > 0 && !isBusy;
  return (
    <form className="bisect-guide" onSubmit={submit}>
      <div className="bisect-body">
        <div className="bisect-block">
          <h3 className="bisect-headline">Find the commit that brought</h3>
          <Segmented
            label="What to find"
            value={draft.goal}
            options={goalOptions}
            onChange={(goal) => edit({ goal })}
          />
          <p className="muted">
            Name one commit from before and one from after. Each commit that you then test halves
            the suspects between them.
          </p>
          <SampleOffer />
          {draft.goal === 'other' && <OwnTerms />}
          <End verdict="bad" hint="A commit that has it." placeholder="HEAD" />
          <End
            verdict="good"
            hint="One or more that do not. Or right-click in the graph."
            placeholder="v1.0, HEAD~100 or an id"
          />
        </div>
        <div className="bisect-block" role="radiogroup" aria-label="Where to test">
          <h3 className="bisect-label">Where to test</h3>
          {places.map(([value, label, hint]) => (
            <Choice
              key={value}
              type="radio"
              name="place"
              label={label}
              hint={value === place && hint}
              checked={value === place}
              disabled={isBare && value === 'here'}
              onChange={() => edit({ place: value })}
            />
          ))}
        </div>
        <Section title="Narrow the search" startsOpen={draft.paths !== '' || draft.firstParent}>
          <TextField
            label="Only commits that change"
            placeholder="src/parser *.css"
            value={draft.paths}
            onChange={(text) => edit({ paths: text })}
          />
          <Choice
            label="First parents only"
            hint="Treats each merged branch as one step."
            checked={draft.firstParent}
            onChange={(firstParent) => edit({ firstParent })}
          />
        </Section>
      </div>
      <footer className="bisect-block bisect-footer">
        {place === 'here' && hasChanges && (
          <Choice
            label="Stash my changes until the end"
            checked={draft.stash}
            onChange={(stash) => edit({ stash })}
          />
        )}
        {place !== 'nowhere' && hasSubmodules && (
          <Choice
            label="Update submodules at each step"
            checked={updatesSubmodules}
            onChange={(isOn) => edit({ updatesSubmodules: isOn })}
          />
        )}
        {failure && (
          <p className="field-error" role="alert">
            {failure.message}
          </p>
        )}
        {preview && good.length > 0 && <Forecast preview={preview} />}
        <Button type="submit" variant="primary" size="large" icon={Play} disabled={!canStart}>
          Start Bisect
        </Button>
      </footer>
    </form>
  );
}

function SampleOffer() {
  const { answer: sample } = useAnswer('bisect.sample', {});
  useEffect(() => {
    if (!sample) return;
    edit(({ good }) => ({ good: good || sample.good }));
    editSettings({ command: runSettings().command || sample.command });
  }, [sample]);
  return (
    sample && (
      <Notice>
        This sample’s test passed at {sample.good}, and fails now. Start, then press Run.
      </Notice>
    )
  );
}

function Forecast({ preview: { problem, suspectCount, stepsLeft } }: { preview: BisectPreview }) {
  if (!problem) {
    return (
      <p className="bisect-forecast" role="status">
        {countOf(suspectCount, 'suspect')}, about {countOf(stepsLeft, 'step')}
      </p>
    );
  }
  return (
    <Notice tone="warning">
      {problem.message}
      {problem.canSwap && (
        <div className="bisect-buttons">
          <Button
            size="small"
            icon={ArrowUpDown}
            onClick={() => edit(({ good, bad }) => ({ good: bad || 'HEAD', bad: good }))}
          >
            Swap Them
          </Button>
        </div>
      )}
    </Notice>
  );
}

function End({
  verdict,
  hint,
  placeholder,
}: {
  verdict: 'good' | 'bad';
  hint: string;
  placeholder: string;
}) {
  const draft = useDraft();
  const selected = useHistory(({ selection }) => selection?.id);
  const title = titleOf(verdict, { terms: termsOf(draft) });
  const pick = (
    <IconButton
      size="small"
      icon={Crosshair}
      label={`Use the selected commit as ${title.toLowerCase()}`}
      disabled={!selected}
      onClick={() => markInDraft(verdict, selected!)}
    />
  );
  return (
    <TextField
      label={`${title} commit`}
      hint={hint}
      className={`bisect-end ${verdict}`}
      icon={looks[verdict].icon}
      trailing={pick}
      placeholder={placeholder}
      value={draft[verdict]}
      onChange={(text) => edit({ [verdict]: text })}
    />
  );
}

function OwnTerms() {
  const terms = useDraft((draft) => draft.ownTerms);
  return (
    <div className="bisect-pair">
      {(['good', 'bad'] as const).map((side) => (
        <TextField
          key={side}
          label={side === 'good' ? 'Word for before' : 'Word for after'}
          value={terms[side]}
          onChange={(text) => edit({ ownTerms: { ...terms, [side]: text } })}
        />
      ))}
    </div>
  );
}
