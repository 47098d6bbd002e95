import { KeyRound } from 'lucide-react';
import { useEffect, useRef, type ClipboardEvent, type KeyboardEvent } from 'react';
import type { CommitSetup } from '../../../core/service/contract/changes';
import { displayLine, displayName, revealControls } from '../../../core/service/model/text';
import { usePreference } from '../../api/preferences';
import { useRefs } from '../../refs/store';
import { Button, Choice } from '../../ui/controls';
import { formatShortcut, matchesShortcut } from '../../ui/shortcut';
import { Notice, Spinner } from '../../ui/states';
import { useChanges } from '../store';
import './commit-box.css';
import {
  currentMessage,
  draftsKey,
  saveDraft,
  setAmending,
  signOffKey,
  splitText,
  useIsAmending,
} from './draft';
import { HookOutput } from './hook-output';
import { IdentityForm } from './identity-form';
import { commitNow, obstacleToCommit, useCommitSession } from './session';

/** Lists show about the first, and most tools cut a subject off at the second. */
const subjectLengths = { short: 50, most: 72 };
const bodyRows = { least: 3, most: 10 };

export function CommitBox() {
  const setup = useCommitSession((state) => state.setup);
  return (
    <section className="commit-box" aria-label="Commit">
      <HookOutput />
      {setup && <CommitForm setup={setup} />}
    </section>
  );
}

function CommitForm({ setup }: { setup: CommitSetup }) {
  // What is read below without a hook changes with these.
  usePreference(draftsKey(), null);
  const { stagedCount } = useChanges();
  const isAmending = useIsAmending();
  const isCommitting = useCommitSession((state) => state.isCommitting);
  const [signsOff, setSignsOff] = usePreference(signOffKey(), false);
  const branch = useRefs(({ head }) => head.branch);
  const tracking = useRefs((state) => state.tracking[branch ?? '']);
  const isPublished = typeof tracking === 'object' && tracking.ahead === 0;
  const { identity, concludes, problem, last } = setup;
  const obstacle = obstacleToCommit(setup);
  const place = branch === null ? 'Detached HEAD' : displayName(branch.replace('refs/heads/', ''));
  const label = isAmending
    ? 'Amend Commit'
    : concludes
      ? `Commit ${concludes[0].toUpperCase()}${concludes.slice(1)}`
      : `Commit to ${place}`;
  return (
    <>
      {!identity.isComplete && (stagedCount > 0 || isAmending) && <IdentityForm known={identity} />}
      {problem && <Notice tone="warning">{revealControls(problem.message)}</Notice>}
      {isAmending && isPublished && (
        <Notice tone="warning">
          This commit has been pushed. Amending it rewrites history that others may have.
        </Notice>
      )}
      <MessageFields setup={setup} isLocked={isCommitting} />
      <div className="commit-controls">
        <Choice
          label="Amend"
          checked={isAmending}
          disabled={!isAmending && (!last || concludes !== null)}
          onChange={setAmending}
        />
        <Choice label="Sign off" checked={signsOff} onChange={setSignsOff} />
        <span
          className="truncate spacer muted commit-remark"
          title={identity.email && `${identity.name} <${identity.email}>`}
        >
          {obstacle ?? `as ${displayLine(identity.name)}`}
        </span>
        {setup.isSigned && (
          <KeyRound size={14} className="muted" role="img" aria-label="The commit will be signed" />
        )}
        <Button
          variant="primary"
          title={`${label} (${formatShortcut('Mod+Enter')})`}
          disabled={obstacle !== null || isCommitting}
          onClick={() => void commitNow()}
        >
          {isCommitting && <Spinner />}
          <span className="truncate">{label}</span>
        </Button>
      </div>
    </>
  );
}

function MessageFields({ setup, isLocked }: { setup: CommitSetup; isLocked: boolean }) {
  const subjectField = useRef<HTMLInputElement>(null);
  const bodyField = useRef<HTMLTextAreaElement>(null);
  const wantsFocus = useCommitSession((state) => state.wantsFocus);
  useEffect(() => {
    if (!wantsFocus) return;
    subjectField.current?.focus();
    useCommitSession.setState({ wantsFocus: false });
  }, [wantsFocus]);
  const { subject, body } = currentMessage(setup);
  const hints = revealControls(setup.suggestion?.hints ?? '');
  const { length } = [...subject];
  const tone =
    length > subjectLengths.most ? 'danger' : length > subjectLengths.short ? 'warning' : '';
  const lineCount = (body || hints).split('\n').length;
  const onSubjectKey = (event: KeyboardEvent) => {
    if (!matchesShortcut(event.nativeEvent, 'Enter') || event.nativeEvent.isComposing) return;
    event.preventDefault();
    bodyField.current?.focus();
  };
  const onPaste = (event: ClipboardEvent<HTMLInputElement>) => {
    const { selectionStart, selectionEnd } = event.currentTarget;
    const text = event.clipboardData.getData('text').trim();
    if (!text.includes('\n') || isLocked) return;
    event.preventDefault();
    const pasted = splitText(
      subject.slice(0, selectionStart ?? 0) + text + subject.slice(selectionEnd ?? 0),
    );
    saveDraft(setup, { ...pasted, body: [pasted.body, body].filter(Boolean).join('\n\n') });
  };
  return (
    <div className="commit-message">
      <div className="commit-box-subject">
        <input
          ref={subjectField}
          type="text"
          aria-label="Subject"
          placeholder="Subject"
          spellCheck={false}
          readOnly={isLocked}
          value={subject}
          onChange={(event) => saveDraft(setup, { subject: event.target.value, body })}
          onKeyDown={onSubjectKey}
          onPaste={onPaste}
        />
        {length > 0 && (
          <span
            className={`subject-guide ${tone}`}
            title={`Aim at ${subjectLengths.short} characters. Many tools cut a subject off at ${subjectLengths.most}.`}
          >
            {length} / {tone ? subjectLengths.most : subjectLengths.short}
          </span>
        )}
      </div>
      <textarea
        ref={bodyField}
        aria-label="Description"
        placeholder={hints || 'Description: why this change is needed'}
        spellCheck={false}
        readOnly={isLocked}
        rows={Math.min(Math.max(lineCount, bodyRows.least), bodyRows.most)}
        value={body}
        onChange={(event) => saveDraft(setup, { subject, body: event.target.value })}
      />
      {hints && body && <p className="commit-hints muted">{hints}</p>}
    </div>
  );
}
