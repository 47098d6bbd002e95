import { KeyRound, ShieldAlert, ShieldCheck, ShieldQuestion } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { SignatureCheck } from '../../core/service/contract/changes';
import type { Failure } from '../../core/service/contract/values';
import { displayLine, revealControls } from '../../core/service/model/text';
import { usePreference } from '../api/preferences';
import { signaturesPreference } from '../lineage/options';
import { askForTrust, callTrusted } from '../operations/trust';
import { describeFailure } from '../ui/failure';
import { Spinner } from '../ui/states';
import './signature-line.css';

type Outcome = { check: SignatureCheck | null } | { failure: Failure };

const troubles = {
  bad: 'Bad signature',
  expired: 'The signature has expired',
  'expired-key': 'Signed with a key that has expired',
  'revoked-key': 'Signed with a key that was revoked',
};

async function checkSignature(id: string, unasked?: AbortSignal): Promise<Outcome | null> {
  try {
    return { check: await callTrusted('commit.checkSignature', { id }, { signal: unasked }) };
  } catch (error) {
    const failure = describeFailure(error);
    if (unasked && ['untrusted', 'cancelled'].includes(failure.code)) return null;
    if (failure.code !== 'untrusted') return { failure };
    return (await askForTrust(failure)) ? checkSignature(id) : null;
  }
}

function verdictOf(outcome: Outcome) {
  const check = 'check' in outcome ? outcome.check : null;
  const details = 'failure' in outcome ? outcome.failure.message : (check?.output ?? '');
  const doubtful = { Icon: ShieldQuestion, tone: 'warning', details };
  if (!check || check.status === 'unchecked')
    return { ...doubtful, text: 'The signature cannot be checked' };
  const { status, signer, isTrusted } = check;
  if (status !== 'good')
    return { Icon: ShieldAlert, tone: 'danger', details, text: troubles[status] };
  if (isTrusted)
    return { Icon: ShieldCheck, tone: 'success', details, text: `Signed by ${signer}` };
  return {
    ...doubtful,
    text: signer
      ? `Signed with an untrusted key that names ${signer}`
      : 'Signed with an unknown key',
  };
}

/**
 * Checking runs a program, so it waits to be asked, unless a preference says otherwise; even then it
 * runs none that is not trusted. Give it the commit's id as its `key`.
 */
export function SignatureLine({ id }: { id: string }) {
  const [outcome, setOutcome] = useState<Outcome | 'checking' | null>(null);
  const [isAutomatic] = usePreference(signaturesPreference, false);
  useEffect(() => {
    if (!isAutomatic) return;
    const pending = new AbortController();
    void checkSignature(id, pending.signal).then((found) => found && setOutcome(found));
    return () => pending.abort();
  }, [id, isAutomatic]);
  if (outcome === null || outcome === 'checking') {
    const check = () => {
      setOutcome('checking');
      void checkSignature(id).then(setOutcome);
    };
    return (
      <div className="signature-line muted">
        {outcome ? <Spinner /> : <KeyRound size={14} aria-hidden />}
        Signed
        <button type="button" className="link" disabled={outcome !== null} onClick={check}>
          Check the signature
        </button>
      </div>
    );
  }
  const { Icon, tone, text, details } = verdictOf(outcome);
  return (
    <details className="signature">
      <summary className={`signature-line ${tone}`}>
        <Icon size={14} aria-hidden />
        <span role="status">{displayLine(text)}</span>
      </summary>
      <pre className="mono selectable muted">{revealControls(details.trim())}</pre>
    </details>
  );
}
