import { CircleCheck, GitMergeConflict, Hand, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CommitBrief, Forecast } from '../../core/service/contract/merging';
import type { Failure } from '../../core/service/contract/values';
import { displayLine, displayName, revealControls } from '../../core/service/model/text';
import { More } from '../branches/parts';
import { Field, TextArea } from '../ui/controls';
import { countOf, shortId } from '../ui/format';
import { LoadingState, Notice } from '../ui/states';
import './merge.css';

const mostFilesNamed = 500;

const conflictWords: Record<string, string | undefined> = {
  text: 'changed on both sides',
  binary: 'binary, changed on both sides',
  mode: 'different permissions',
  symlink: 'a link with two targets',
  submodule: 'a submodule moved on both sides',
  'driver-not-run': 'may conflict: its merge driver decides',
  'add/add': 'added on both sides',
  'modify/delete': 'changed on one side, deleted on the other',
  'rename/delete': 'renamed on one side, deleted on the other',
  'rename/rename': 'renamed differently on each side',
  'rename/collision': 'renamed onto another file',
  'file/folder': 'a file on one side, a folder on the other',
  'distinct-types': 'a different kind of file on each side',
  'file-location': 'added to a folder that was moved',
};

const obstacleWords: Record<Forecast['obstacles'][number]['reason'], string> = {
  conflicted: 'has conflicts',
  staged: 'staged',
  modified: 'changed, not committed',
  untracked: 'untracked: move or remove it',
  repository: 'another repository: move it',
};

export function Awaited({ failure }: { failure?: Failure }) {
  return (
    <div className="forecast-awaited">
      {failure ? (
        <Notice tone="danger">{revealControls(failure.message)}</Notice>
      ) : (
        <LoadingState label="Looking ahead" />
      )}
    </div>
  );
}

interface CommitsProps {
  title: string;
  forecast: Pick<Forecast, 'commits' | 'commitCount'>;
  noteOf?: (commit: CommitBrief) => string | false;
}

export function Commits({ title, forecast: { commits, commitCount }, noteOf }: CommitsProps) {
  return (
    <section className="forecast-commits">
      <h3>{title}</h3>
      <ul className="forecast-list selectable" aria-label="Commits" tabIndex={0}>
        {commits.map((commit) => (
          <li key={commit.id}>
            <span className="truncate spacer">{displayLine(commit.subject)}</span>
            {noteOf?.(commit) && <span className="forecast-note">{noteOf(commit)}</span>}
            <span className="muted truncate">{displayLine(commit.author)}</span>
            <span className="mono muted">{shortId(commit.id)}</span>
          </li>
        ))}
        <More count={commitCount - commits.length} />
      </ul>
    </section>
  );
}

interface PanelProps {
  tone: 'success' | 'warning' | 'danger';
  icon: LucideIcon;
  title: string;
  detail?: string;
  files?: { path: string; note?: string }[];
  children?: ReactNode;
}

function Panel({ tone, icon: Icon, title, detail, files = [], children }: PanelProps) {
  return (
    <section className={`forecast-panel ${tone}`} aria-label={title}>
      <header role="status">
        <Icon size={15} aria-hidden />
        <strong>{title}</strong>
        <span className="muted">{detail}</span>
      </header>
      {files.length > 0 && (
        <ul className="forecast-list selectable" tabIndex={0}>
          {files.slice(0, mostFilesNamed).map(({ path, note }) => (
            <li key={path}>
              <span className="truncate spacer" title={displayName(path)}>
                {displayName(path)}
              </span>
              <span className="muted">{note}</span>
            </li>
          ))}
          <More count={files.length - mostFilesNamed} />
        </ul>
      )}
      {children}
    </section>
  );
}

interface VerdictProps {
  forecast: Pick<Forecast, 'problem' | 'conflicts' | 'obstacles' | 'changedCount'>;
  /** No operation will be in progress, so there is none to abort. */
  endsByUndo?: boolean;
  children?: ReactNode;
}

/** What will conflict, and what is in the way. `children` offers a way round the latter. */
export function Verdict({ forecast, endsByUndo, children }: VerdictProps) {
  const { problem, conflicts, obstacles, changedCount } = forecast;
  if (problem) return <Notice tone="warning">{revealControls(problem.message)}</Notice>;
  return (
    <>
      {conflicts.length === 0 ? (
        <Panel
          tone="success"
          icon={CircleCheck}
          title="No conflicts"
          detail={
            changedCount === 0
              ? 'No file will change.'
              : `${countOf(changedCount, 'file')} will change.`
          }
        />
      ) : (
        <Panel
          tone="warning"
          icon={GitMergeConflict}
          title={`${countOf(conflicts.length, 'file')} will conflict`}
          detail={`You resolve ${conflicts.length === 1 ? 'it' : 'them'} next, and can ${endsByUndo ? 'undo' : 'abort'} at any time.`}
          files={conflicts.map(({ path, kind }) => ({ path, note: conflictWords[kind] }))}
        />
      )}
      {obstacles.length > 0 && (
        <Panel
          tone="danger"
          icon={Hand}
          title="Local changes are in the way"
          detail={children ? undefined : 'Commit or stash them first.'}
          files={obstacles.map(({ path, reason }) => ({ path, note: obstacleWords[reason] }))}
        >
          {children}
        </Panel>
      )}
    </>
  );
}

export function MessageField({
  value,
  onChange,
}: {
  value: string;
  onChange: (text: string) => void;
}) {
  return (
    <Field label="Message">
      {(id) => (
        <TextArea
          id={id}
          rows={Math.min(5, Math.max(2, value.split('\n').length))}
          value={value}
          onChange={(event) => onChange(event.target.value)}
        />
      )}
    </Field>
  );
}
