import { Copy, GitCommitVertical, SearchX } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { Changelog } from '../../core/service/contract/lineage';
import { decodeName, displayLine, revealControls } from '../../core/service/model/text';
import { call } from '../api/client';
import { usePreference } from '../api/preferences';
import { useAnswer } from '../api/use-answer';
import { joinRange, splitRange } from '../history/range-text';
import { useRefs } from '../refs/store';
import { Avatar } from '../ui/avatar';
import { copyText } from '../ui/clipboard';
import { Button, Choice, Segmented, TextInput } from '../ui/controls';
import { Dialog, showDialog } from '../ui/dialog';
import { countOf, formatCount } from '../ui/format';
import { EmptyState, ErrorState, LoadingState } from '../ui/states';
import './changelog.css';
import type { Side } from './store';

const mostLinesShown = 1500;
const mostPeopleShown = 300;
const typingMilliseconds = 250;
const forms = [
  { value: 'byAuthor', label: 'By author' },
  { value: 'list', label: 'Markdown list' },
  { value: 'contributors', label: 'Contributors' },
];

/** As people would type it, unless another ref goes by that name too. */
function spell(revision: string): string {
  const { refs } = useRefs.getState();
  const short = refs.find(({ name }) => name === revision)?.shortName;
  const isPlain = short && refs.filter(({ shortName }) => shortName === short).length === 1;
  return decodeName(isPlain ? short : revision);
}

export function showChangelog(since: Pick<Side, 'revision'> | null, until: Side): Promise<void> {
  const range = joinRange([(since ? `${spell(since.revision)}..` : '') + spell(until.revision)]);
  return showDialog((close) => <ChangelogDialog initialRange={range} close={close} />);
}

/** From the tag before it. */
export async function showChangelogOf(side: Side): Promise<void> {
  const id = await call('history.resolve', { revision: decodeName(side.revision) });
  const { follows } = await call('lineage.of', { id });
  await showChangelog(follows && { revision: `refs/tags/${follows.name}` }, side);
}

function textOf(changelog: Changelog, form: string): string {
  if (form !== 'contributors') return form === 'list' ? changelog.list : changelog.byAuthor;
  return changelog.contributors.map((it) => `${it.name} (${it.commitCount})\n`).join('');
}

function ChangelogDialog({ initialRange, close }: { initialRange: string; close: () => void }) {
  const [typed, setTyped] = useState(initialRange);
  const [range, setRange] = useState(initialRange);
  const [form, setForm] = usePreference<string>('changelog.form', 'byAuthor');
  const [withMerges, setWithMerges] = usePreference<boolean>('changelog.withMerges', false);
  useEffect(() => {
    const timer = setTimeout(() => setRange(typed), typingMilliseconds);
    return () => clearTimeout(timer);
  }, [typed]);
  const input = { args: splitRange(range), withMerges };
  const { answer, failure, isCurrent } = useAnswer('lineage.changelog', input);
  const isReady = isCurrent && typed === range;
  const what = form === 'contributors' ? 'the contributors' : 'the changelog';
  return (
    <Dialog title="Changelog" width={780} onClose={close}>
      <div className="dialog-form">
        <div className="changelog-range">
          <TextInput
            autoFocus
            className="spacer"
            icon={GitCommitVertical}
            aria-label="Range"
            aria-invalid={!!failure}
            placeholder="A range, such as v1.0..main -- src"
            value={typed}
            onChange={(event) => setTyped(event.target.value)}
          />
          <Choice label="Include merges" checked={withMerges} onChange={setWithMerges} />
        </div>
        <div className="changelog-body" aria-busy={!isReady}>
          {failure ? (
            <ErrorState title="This range cannot be read" failure={failure} />
          ) : !answer ? (
            <LoadingState label="Reading the commits" />
          ) : answer.commitCount === 0 ? (
            <EmptyState icon={SearchX} title="No commits in this range" />
          ) : (
            <>
              <Contributors people={answer.contributors} />
              <Text text={textOf(answer, form)} />
            </>
          )}
        </div>
        <div className="dialog-buttons">
          <span className="muted spacer" role="status">
            {answer &&
              `${countOf(answer.commitCount, 'commit')} by ${countOf(answer.contributors.length, 'person', 'people')}`}
          </span>
          <Segmented label="Form" value={form} options={forms} onChange={setForm} />
          <Button
            variant="primary"
            icon={Copy}
            disabled={!isReady || !answer?.commitCount}
            onClick={() => copyText(textOf(answer!, form), what)}
          >
            Copy
          </Button>
        </div>
      </div>
    </Dialog>
  );
}

function Contributors({ people }: { people: Changelog['contributors'] }) {
  return (
    <ul className="changelog-people" aria-label="Contributors" tabIndex={0}>
      {people.slice(0, mostPeopleShown).map(({ name, email, commitCount }, nth) => (
        <li
          key={nth}
          title={displayLine(`${name} <${email}>`)}
          style={{ backgroundSize: `${(100 * commitCount) / people[0].commitCount}% 22px` }}
        >
          <Avatar name={displayLine(name)} />
          <span className="truncate spacer">{displayLine(name)}</span>
          <span className="muted">{formatCount(commitCount)}</span>
        </li>
      ))}
      {people.length > mostPeopleShown && (
        <li className="muted is-rest">and {formatCount(people.length - mostPeopleShown)} more</li>
      )}
    </ul>
  );
}

function Text({ text }: { text: string }) {
  const lines = text.split('\n', mostLinesShown + 1);
  return (
    <pre className="changelog-text mono selectable" role="group" aria-label="Text" tabIndex={0}>
      {revealControls(lines.slice(0, mostLinesShown).join('\n'))}
      {lines.length > mostLinesShown && (
        <span className="muted">{'\n\n'}This is only the beginning. Copy takes all of it.</span>
      )}
    </pre>
  );
}
