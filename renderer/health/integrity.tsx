import {
  CircleAlert,
  CircleCheck,
  CloudDownload,
  FileCheck,
  FileX,
  Folder,
  FolderOpen,
  GitCommitVertical,
  PackageOpen,
  Tag,
} from 'lucide-react';
import type { HealthReport, LostObject } from '../../core/service/contract/health';
import { displayLine, displayName, revealControls } from '../../core/service/model/text';
import { goToCommit } from '../history/navigation';
import { showRecovery } from '../recovery/store';
import { useRefs } from '../refs/store';
import { Button } from '../ui/controls';
import { Disclosure } from '../ui/fields';
import { countOf, formatCount, shortId } from '../ui/format';
import { Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { chooseFolder } from '../welcome/folder-picker';
import { Card, Status } from './parts';
import { useHealth } from './store';
import { repairFromClone, repairFromFiles, repairFromRemote, salvage } from './work';

const kinds = {
  blob: { noun: 'file', icon: FileX },
  tree: { noun: 'folder', icon: Folder },
  commit: { noun: 'commit', icon: GitCommitVertical },
  tag: { noun: 'tag', icon: Tag },
};

export function IntegrityCard({ isChanging }: { isChanging: boolean }) {
  const { report, repair } = useHealth();
  const { answer } = report;
  return (
    <Card title="Integrity">
      {answer && <Verdict report={answer} />}
      {report.failure?.code === 'cancelled' && <p className="muted">The check was cancelled.</p>}
      <Status of={repair} />
      {repair.answer && !repair.progress && (
        <Notice tone={repair.answer.isSuccess ? 'info' : 'warning'}>
          {revealControls(repair.answer.text)}
        </Notice>
      )}
      <Status of={report} />
      {answer && (
        <fieldset disabled={isChanging || !!report.progress}>
          {answer.lostIds.length > 0 && <Losses report={answer} />}
          {answer.damagedFiles.length > 0 && <DamagedFiles files={answer.damagedFiles} />}
          {answer.faults.map((fault) => (
            <Notice key={fault} tone="danger">
              {revealControls(fault)}
            </Notice>
          ))}
          <Remarks report={answer} />
        </fieldset>
      )}
    </Card>
  );
}

function Verdict({
  report: { objectCount, lostIds, damagedFiles, faults },
}: {
  report: HealthReport;
}) {
  const troubles = [
    lostIds.length > 0 && `${countOf(lostIds.length, 'object')} cannot be read`,
    damagedFiles.length > 0 &&
      countOf(damagedFiles.length, 'stored file is damaged', 'stored files are damaged'),
    faults.length > 0 && countOf(faults.length, 'other problem'),
  ].filter(Boolean);
  const isSound = troubles.length === 0;
  const Icon = isSound ? CircleCheck : CircleAlert;
  return (
    <div className={`health-verdict ${isSound ? '' : 'is-damaged'}`} role="status">
      <Icon size={22} aria-hidden />
      <strong>{isSound ? 'No damage found' : troubles.join(', ')}</strong>
      <span className="muted">
        {isSound
          ? `${countOf(objectCount, 'object')} read and verified. Every branch, tag, reflog and staged file is whole.`
          : 'Repairs only add what is lacking, and each object is verified by its id. No branch moves.'}
      </span>
    </div>
  );
}

function Losses({ report }: { report: HealthReport }) {
  const { remotes, isBare } = useRefs();
  const { lost, lostIds } = report;
  const fromClone = async () => {
    const folder = await chooseFolder('Another clone of this repository');
    if (folder) await repairFromClone(report, folder);
  };
  return (
    <>
      <ul className="health-list" aria-label="Objects that cannot be read" tabIndex={0}>
        {lost.map((object) => (
          <Loss key={object.id} {...object} />
        ))}
        {lostIds.length > lost.length && (
          <li className="muted">And {formatCount(lostIds.length - lost.length)} more</li>
        )}
      </ul>
      <div className="health-buttons">
        {!isBare && lost.some(({ type }) => type === 'blob') && (
          <Button variant="primary" icon={FileCheck} onClick={() => void repairFromFiles(report)}>
            Repair from Working Files
          </Button>
        )}
        {remotes.map((remote) => (
          <Button
            key={remote}
            icon={CloudDownload}
            onClick={() => void repairFromRemote(report, remote)}
          >
            Repair from {displayName(remote)}
          </Button>
        ))}
        <Button icon={FolderOpen} onClick={() => void fromClone().catch(reportFailure)}>
          Repair from Another Clone…
        </Button>
      </div>
    </>
  );
}

function Loss({ id, type, isCorrupt, paths, commits, commitCount, holders }: LostObject) {
  const { noun, icon: Icon } = type ? kinds[type] : { noun: 'object', icon: CircleAlert };
  const names = paths.map((path) => displayName(path) || 'The top folder').join(', ');
  const effects = [
    commitCount > 0 &&
      `${type === 'commit' ? 'Cuts the history of' : 'Affects'} ${countOf(commitCount, 'commit')}.`,
    holders.length > 0 && `Needed by ${displayLine(holders.join(', '))}.`,
  ].filter(Boolean);
  return (
    <li>
      <Icon size={15} aria-hidden />
      <div className="spacer">
        <div className="health-line">
          <strong className="truncate selectable">
            {names || `${noun[0].toUpperCase()}${noun.slice(1)} ${shortId(id)}`}
          </strong>
          <span className="health-tag">
            {isCorrupt ? 'Corrupt' : 'Missing'} {noun}
          </span>
          <span className="spacer" />
          <span className="truncate muted mono selectable">{id}</span>
        </div>
        <div className="muted">{effects.join(' ')}</div>
        {commits.map((commit) => (
          <button
            key={commit.id}
            type="button"
            className="health-commit"
            onClick={() => void goToCommit(commit.id)}
          >
            <span className="mono">{shortId(commit.id)}</span>
            <span className="truncate">{displayLine(commit.subject)}</span>
          </button>
        ))}
      </div>
    </li>
  );
}

function DamagedFiles({ files }: { files: HealthReport['damagedFiles'] }) {
  return (
    <>
      <ul className="health-list" aria-label="Damaged files" tabIndex={0}>
        {files.slice(0, 200).map(({ name, problem, isOwn }) => (
          <li key={name}>
            <PackageOpen size={15} aria-hidden />
            <div className="spacer">
              <div className="truncate mono selectable">{displayLine(name)}</div>
              <div className="muted">
                {problem}.{!isOwn && ' It is borrowed from another repository: repair it there.'}
              </div>
            </div>
          </li>
        ))}
      </ul>
      {files.some(({ isOwn }) => isOwn) && (
        <div className="health-buttons">
          <Button icon={PackageOpen} onClick={() => void salvage()}>
            Salvage
          </Button>
          <span className="muted">
            Saves all that can still be read, and sets the damaged files aside.
          </span>
        </div>
      )}
    </>
  );
}

/** What is worth knowing, and is no damage. */
function Remarks({ report }: { report: HealthReport }) {
  const { unreachableCount, danglingCount, dangling, flawCount, flaws } = report;
  return (
    <>
      {unreachableCount > 0 && (
        <Disclosure
          title={
            <>
              {countOf(unreachableCount, 'unreachable object')}, {formatCount(danglingCount)} of
              them dangling
            </>
          }
        >
          <div className="health-remark">
            <p className="muted">
              They are left over from amends, deleted branches and staging. Optimising deletes them
              after their grace period.
            </p>
            <pre className="mono selectable" tabIndex={0}>
              {dangling.map(({ id, type }) => `${id} ${type}`).join('\n')}
            </pre>
            <Button size="small" onClick={() => showRecovery()}>
              Recover Lost Commits
            </Button>
          </div>
        </Disclosure>
      )}
      {flawCount > 0 && (
        <Disclosure title={<>{countOf(flawCount, 'flaw')} in the form of objects</>}>
          <div className="health-remark">
            <p className="muted">
              These were written so, often by an old tool. A strict server may refuse them, and only
              rewriting history changes them.
            </p>
            <pre className="mono selectable" tabIndex={0}>
              {flaws.map(({ id, type, reason }) => `${id} ${type}: ${reason}`).join('\n')}
            </pre>
          </div>
        </Disclosure>
      )}
    </>
  );
}
