import { ClipboardCopy, Flag, GitMerge, Tag, Target } from 'lucide-react';
import type { BisectSummary } from '../../core/service/contract/bisect';
import { displayLine } from '../../core/service/model/text';
import { actionsOn, runAction, useActionsVersion } from '../actions/registry';
import { useAnswer } from '../api/use-answer';
import { goToCommit } from '../history/navigation';
import { Button } from '../ui/controls';
import { formatCount } from '../ui/format';
import { reportFailure } from '../ui/toasts';
import { finish, startName } from './commands';
import { currentBisect, wordOf } from './store';
import { CommitFace, CommitLink } from './verdicts';

const actionOn = (id: string, name: string) =>
  actionsOn('commit', { id }).find(({ action }) => action.id === name);

/** The revert belongs on the user's branch, not on whichever commit was tested last. */
async function finishAndRevert(id: string): Promise<void> {
  await finish();
  if (!currentBisect()) actionOn(id, 'commit.revert')?.run();
}

export function ResultCard({ bisect }: { bisect: BisectSummary }) {
  useActionsVersion();
  const { candidates, stage } = bisect;
  const [culprit] = candidates;
  const isFound = stage === 'found';
  const title = isFound
    ? `First ${wordOf('bad', bisect)} commit`
    : `One of these ${formatCount(candidates.length)} commits`;
  const [revert, branch] = ['commit.revert', 'commit.branch'].map(
    (name) => isFound && actionOn(culprit.id, name),
  );
  return (
    <>
      <section className={`bisect-card ${stage}`} aria-label={title}>
        <h3 className="bisect-label">
          <Target size={14} aria-hidden />
          {title}
        </h3>
        {isFound ? <CommitFace commit={culprit} /> : <Candidates bisect={bisect} />}
        {isFound && <LandingFacts key={culprit.id} id={culprit.id} />}
      </section>
      <div className="bisect-actions">
        {revert && (
          <Button
            icon={revert.icon}
            title={`Finish, and revert it on ${startName(bisect.start)}`}
            onClick={() => void finishAndRevert(culprit.id).catch(reportFailure)}
          >
            Revert
          </Button>
        )}
        {branch && (
          <Button icon={branch.icon} onClick={branch.run}>
            Branch Here
          </Button>
        )}
        <Button icon={ClipboardCopy} onClick={() => runAction('bisect.copyReport')}>
          Copy Report
        </Button>
        <Button
          variant="primary"
          icon={Flag}
          title={bisect.place === 'here' ? `Go back to ${startName(bisect.start)}` : undefined}
          onClick={() => runAction('bisect.finish')}
        >
          Finish
        </Button>
      </div>
    </>
  );
}

function Candidates({ bisect }: { bisect: BisectSummary }) {
  return (
    <>
      <p className="muted">
        Skipped commits keep them from being told apart. Change an answer below to go on.
      </p>
      <ul className="bisect-rows bisect-candidates" aria-label="Candidates">
        {bisect.candidates.map((commit) => (
          <li key={commit.id}>
            <CommitLink commit={commit} />
          </li>
        ))}
      </ul>
    </>
  );
}

function LandingFacts({ id }: { id: string }) {
  const { answer, failure } = useAnswer('bisect.landing', { id });
  if (failure) return <p className="field-error">{failure.message}</p>;
  const { merge, tag } = answer ?? {};
  return (
    <dl className="bisect-facts">
      <dt>
        <GitMerge size={13} aria-hidden />
        Merged in
      </dt>
      <dd>{merge ? <CommitLink commit={merge} /> : answer && 'No merge'}</dd>
      <dt>
        <Tag size={13} aria-hidden />
        First tag
      </dt>
      <dd>
        {tag ? (
          <button
            type="button"
            className="ref-label tag"
            onClick={() => void goToCommit(tag.commit)}
          >
            <span className="truncate">{displayLine(tag.name)}</span>
          </button>
        ) : (
          answer && 'None yet'
        )}
      </dd>
    </dl>
  );
}
