import {
  ArchiveRestore,
  CircleCheck,
  Clock,
  GitBranchPlus,
  History,
  RefreshCw,
  X,
} from 'lucide-react';
import { useEffect, useMemo, useReducer, useState } from 'react';
import type { Landmark } from '../../core/service/contract/health';
import { displayName, displayRefName } from '../../core/service/model/text';
import { call } from '../api/client';
import { usePreference } from '../api/preferences';
import { useAnswer } from '../api/use-answer';
import { DetailPane } from '../detail/detail-pane';
import { maximisedPreference } from '../detail/maximised';
import { perform } from '../operations/perform';
import { useRefs } from '../refs/store';
import { Button, IconButton, Segmented, TextInput } from '../ui/controls';
import { describeFailure } from '../ui/failure';
import { Select } from '../ui/fields';
import { formatDateTime, shortId } from '../ui/format';
import { Split } from '../ui/split';
import { EmptyState, ErrorState, LoadingState, Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { GraphList, LandmarkList } from './lists';
import './recovery.css';
import { closeRecovery, lostCommits, showRecovery, useRecovery } from './store';
import { useLandmarks, type Found } from './use-landmarks';

export default function RecoveryView() {
  const source = useRecovery((state) => state.source) ?? lostCommits;
  const [attempt, lookAgain] = useReducer((count: number) => count + 1, 0);
  const sources = [
    { value: true, label: 'Lost commits' },
    { value: false, label: 'Reflog' },
  ];
  return (
    <section className="column" aria-label="Recovery">
      <div className="pane-bar recovery-bar">
        <Segmented
          label="What to look through"
          value={source === lostCommits}
          options={sources}
          onChange={(isLost) => showRecovery(isLost ? lostCommits : 'HEAD')}
        />
        {source !== lostCommits && <LogControls source={source} />}
        <span className="spacer" />
        <IconButton icon={RefreshCw} label="Look again" onClick={lookAgain} />
        <IconButton icon={X} label="Close Recovery" onClick={closeRecovery} />
      </div>
      <Outcome key={source} {...{ source, attempt }} />
    </section>
  );
}

function LogControls({ source }: { source: string }) {
  const when = useRecovery((state) => state.when);
  const { answer: logs = [] } = useAnswer('recovery.logs', {});
  return (
    <>
      <Select
        className="recovery-select"
        aria-label="Reflog of"
        value={source}
        onChange={(name) => showRecovery(name, when)}
      >
        {' '}
        {[...new Set([...logs, source])].map((name) => (
          <option key={name} value={name}>
            {displayRefName(name)}
          </option>
        ))}
      </Select>
      <form
        key={when}
        onSubmit={(event) => {
          event.preventDefault();
          const typed = event.currentTarget.querySelector('input')!.value.trim();
          showRecovery(source, typed || 'yesterday');
        }}
      >
        <TextInput
          icon={Clock}
          aria-label="When"
          placeholder="yesterday, 3 hours ago, May 4…"
          defaultValue={when ?? ''}
          trailing={
            <Button type="submit" size="small" variant="quiet">
              Where Was It?
            </Button>
          }
        />
      </form>
    </>
  );
}

function Outcome({ source, attempt }: { source: string; attempt: number }) {
  const { found, failure } = useLandmarks(source, attempt);
  const isLost = source === lostCommits;
  if (failure) return <ErrorState title="The search did not finish" failure={failure} />;
  if (!found)
    return (
      <LoadingState label={isLost ? 'Looking at every stored commit' : 'Reading the reflog'} />
    );
  if (found.landmarks.length > 0) return <Landmarks {...{ source, found }} />;
  return isLost ? (
    <EmptyState icon={CircleCheck} title="No commit is lost">
      A branch, a tag or a stash leads to every commit that is stored here. Discarded files were
      never commits: look for them in Show Operations.
    </EmptyState>
  ) : (
    <EmptyState
      icon={History}
      title={`${displayRefName(source)} has no reflog`}
      actions={<Button onClick={() => showRecovery()}>Look for Lost Commits</Button>}
    >
      Its entries have expired, or none was kept. The commits themselves may still be here.
    </EmptyState>
  );
}

/** Selects the entry that was in force at the time asked about, and gives the answer in words. */
function useMoment(source: string, landmarks: Landmark[], select: (position: number) => void) {
  const when = useRecovery((state) => state.when);
  const [answer, setAnswer] = useState<{ text: string; tone: 'info' | 'warning' }>();
  useEffect(() => {
    if (when === null) return;
    const pending = new AbortController();
    call('recovery.moment', { text: when }, pending).then(
      (time) => {
        const position = landmarks.findIndex((entry) => entry.time <= time);
        const entry = landmarks.at(position)!;
        const [name, id] = [displayRefName(source), shortId(entry.id)];
        const since = position === 0 ? ', and has not moved since' : '';
        select(landmarks.indexOf(entry));
        setAnswer(
          position < 0
            ? {
                tone: 'warning',
                text: `The reflog of ${name} only goes back to ${formatDateTime(entry.time)}, when it was at ${id}.`,
              }
            : { tone: 'info', text: `On ${formatDateTime(time)}, ${name} was at ${id}${since}.` },
        );
      },
      (error: unknown) => {
        if (!pending.signal.aborted)
          setAnswer({ tone: 'warning', text: describeFailure(error).message });
      },
    );
    return () => pending.abort();
  }, [when, source, landmarks, select]);
  return when === null ? undefined : answer;
}

function Landmarks({ source, found: { landmarks, graph } }: { source: string; found: Found }) {
  const [isMaximised] = usePreference(maximisedPreference, false);
  // A position is an entry of the list, which may name one commit many times; an id is a row of the graph.
  const [chosen, choose] = useState<number | string>(0);
  const answer = useMoment(source, landmarks, choose);
  const position =
    typeof chosen === 'number'
      ? Math.min(chosen, landmarks.length - 1)
      : landmarks.findIndex(({ id }) => id === chosen);
  const landmark = position < 0 ? undefined : landmarks[position];
  const id = landmark?.id ?? String(chosen);
  const selection = useMemo(() => ({ id }), [id]);
  const { rows } = graph.page;
  const lists = (
    <div className="column">
      {answer && (
        <Notice flush tone={answer.tone}>
          {answer.text}
        </Notice>
      )}
      <div className="recovery-lists">
        <LandmarkList
          label={source === lostCommits ? 'Lost commits' : `Reflog of ${displayRefName(source)}`}
          items={landmarks}
          selected={position}
          onSelect={choose}
        />
        <GraphList
          graph={graph}
          selected={rows.findIndex((row) => row.id === id)}
          onSelect={(row) => choose(rows[row].id)}
        />
      </div>
      <Rescue {...{ id, landmark }} isLost={graph.lostIds.includes(id)} />
    </div>
  );
  return (
    <Split
      name="recovery"
      label="Resize the commits"
      orientation="vertical"
      defaultSize="46%"
      minSizes={[160, 140]}
      first={!isMaximised && lists}
      second={<DetailPane selection={selection} />}
    />
  );
}

/** The name that it had if that is free, and otherwise one that is. */
function useFreeName(id: string, former?: string | null): string {
  return useRefs(({ refs }) => {
    const branches = refs
      .filter(({ kind }) => kind === 'branch')
      .map(({ shortName }) => `${shortName}/`);
    const isFree = (name: string) =>
      !branches.some((it) => it.startsWith(`${name}/`) || `${name}/`.startsWith(it));
    if (
      former &&
      former !== 'HEAD' &&
      !/[~^:@]|^[0-9a-f]{7,}$/.test(former) &&
      !refs.some((it) => it.shortName === former) &&
      isFree(former)
    )
      return former;
    let name = `recovered-${shortId(id)}`;
    for (let nth = 2; !isFree(name); nth++) name = `recovered-${shortId(id)}-${nth}`;
    return name;
  });
}

function Rescue({ id, landmark, isLost }: { id: string; landmark?: Landmark; isLost: boolean }) {
  const name = useFreeName(id, landmark?.branch);
  const createBranch = () =>
    perform(
      'branch.create',
      { name, start: id },
      { label: 'Creating a branch', done: `Created branch ${displayName(name)}` },
    );
  const restoreStash = () =>
    perform(
      'recovery.restoreStash',
      { id },
      { label: 'Restoring a stash', done: 'The stash is back in the list' },
    );
  const standing = isLost
    ? 'No branch or tag leads to this commit, so in time it will be pruned.'
    : 'This commit is safe: a branch, a tag or HEAD leads to it.';
  return (
    <div className="recovery-foot">
      <span className="truncate spacer muted">
        {landmark?.isGone
          ? 'This commit has been pruned. Another clone may still have it.'
          : standing}
      </span>
      {landmark?.isStash && (
        <Button
          size="small"
          variant="primary"
          icon={ArchiveRestore}
          onClick={() => void restoreStash().catch(reportFailure)}
        >
          Restore Stash
        </Button>
      )}
      <Button
        size="small"
        variant={isLost && !landmark?.isStash ? 'primary' : 'default'}
        icon={GitBranchPlus}
        disabled={landmark?.isGone}
        onClick={() => void createBranch().catch(reportFailure)}
      >
        Create Branch <span className="truncate">{displayName(name)}</span>
      </Button>
    </div>
  );
}
