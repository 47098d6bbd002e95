import { Copy, FlaskConical, FolderOpen, Replace } from 'lucide-react';
import type { BisectSummary, Verdict } from '../../core/service/contract/bisect';
import { displayLine, revealControls } from '../../core/service/model/text';
import { currentAction, runAction, useActionsVersion } from '../actions/registry';
import { useDecoration } from '../history/decorations';
import { useHistory } from '../history/store';
import { useSubmodules } from '../refs/submodules';
import { copyText } from '../ui/clipboard';
import { Button, Choice, IconButton, Shortcut } from '../ui/controls';
import { shortId } from '../ui/format';
import { Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { pathsInTheWay, prepareWorktree, setUpdatesSubmodules, visit } from './commands';
import { isUnderWay, useRun } from './run-store';
import { isReady, titleOf, useBisect, wordOf } from './store';
import { CommitFace, looks, verdicts } from './verdicts';

interface TestProps {
  bisect: BisectSummary;
  test: NonNullable<BisectSummary['test']>;
}

export function TestCard({ bisect, test }: TestProps) {
  const isRunning = useRun(isUnderWay);
  const isBusy = useBisect((state) => state.isBusy);
  const isBase = bisect.stage === 'merge-base';
  return (
    <>
      <section className="bisect-card" aria-label="Commit to test">
        <h3 className="bisect-label">
          <FlaskConical size={14} aria-hidden />
          {isBase
            ? 'First, test where the branches part'
            : isRunning
              ? 'Testing'
              : 'Test this commit'}
        </h3>
        <CommitFace commit={test} />
        {isBase && (
          <p className="field-hint">
            A {wordOf('good', bisect)} commit lies on another branch. That says nothing of this one
            until their common ancestor is {wordOf('good', bisect)} too.
          </p>
        )}
        <Whereabouts bisect={bisect} />
      </section>
      {!isReady(bisect) && !isRunning && !isBusy && <NotThere test={test} />}
      {!isRunning && (
        <div className="bisect-verdicts" aria-busy={isBusy}>
          {verdicts.map((verdict) => (
            <VerdictButton key={verdict} {...{ verdict, bisect }} />
          ))}
        </div>
      )}
      {!isRunning && <SubmodulesChoice bisect={bisect} />}
      <TestInstead />
    </>
  );
}

function VerdictButton({ verdict, bisect }: { verdict: Verdict; bisect: BisectSummary }) {
  useActionsVersion();
  const { icon: Icon, shortcut } = looks[verdict];
  const id = `bisect.${verdict}`;
  const title = titleOf(verdict, bisect);
  return (
    // Disabling it outright would take the keyboard away at every answer.
    <button
      type="button"
      className={verdict}
      aria-label={title}
      aria-disabled={currentAction(id)?.disabled}
      onClick={() => runAction(id)}
    >
      <span className="bisect-line">
        <Icon size={16} aria-hidden />
        <span className="truncate">{title}</span>
      </span>
      <Shortcut keys={shortcut} />
    </button>
  );
}

function Whereabouts({ bisect: { place, worktree, hasStash } }: { bisect: BisectSummary }) {
  if (hasStash) return <p className="field-hint">Your changes are stashed until you finish.</p>;
  if (place === 'nowhere')
    return <p className="field-hint">Not checked out: BISECT_HEAD names it.</p>;
  if (place === 'here' || !worktree) return null;
  return (
    <div className="bisect-line muted">
      <FolderOpen size={14} aria-hidden />
      <span className="truncate spacer" title={displayLine(worktree.path)}>
        In a temporary worktree
      </span>
      <IconButton
        size="small"
        icon={Copy}
        label="Copy the path of the worktree"
        onClick={() => copyText(worktree.path, 'the path')}
      />
    </div>
  );
}

function NotThere({ test }: Pick<TestProps, 'test'>) {
  const blocked = useBisect((state) => state.blocked);
  const paths = pathsInTheWay(blocked);
  const retry = (setAside?: string[]) => () =>
    void (test.isCurrent ? prepareWorktree(test.id) : visit(test.id, setAside)).catch(
      reportFailure,
    );
  return (
    <Notice tone={blocked ? 'warning' : 'info'}>
      {blocked
        ? `Your answers are kept, but this commit is not ${blocked.data?.reason === 'submodules' ? 'ready' : 'checked out'}. ${revealControls(blocked.message)}`
        : 'This commit is not checked out.'}
      <div className="bisect-buttons">
        {paths && (
          <Button
            size="small"
            title="They come back when the bisect is finished"
            onClick={retry(paths)}
          >
            Stash and Continue
          </Button>
        )}
        <Button size="small" onClick={retry()}>
          {blocked ? 'Try Again' : 'Check It Out'}
        </Button>
      </div>
    </Notice>
  );
}

function SubmodulesChoice({ bisect: { place, updatesSubmodules } }: { bisect: BisectSummary }) {
  const hasSubmodules = useSubmodules(({ submodules }) => submodules.length > 0);
  if (place !== 'here' || !(hasSubmodules || updatesSubmodules)) return null;
  return (
    <Choice
      label="Update submodules at each step"
      checked={updatesSubmodules}
      onChange={(isOn) => void setUpdatesSubmodules(isOn).catch(reportFailure)}
    />
  );
}

function TestInstead() {
  useActionsVersion();
  const selected = useHistory(({ selection }) => selection?.id ?? '');
  useDecoration(selected);
  const action = currentAction('commit.bisectHere');
  if (!action || action.disabled) return null;
  return (
    <Button variant="quiet" size="small" icon={Replace} onClick={action.run}>
      Test {shortId(selected)} Instead
    </Button>
  );
}
