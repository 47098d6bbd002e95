import { KeyRound } from 'lucide-react';
import { useState } from 'react';
import type { Account, KnownLogins } from '../../core/service/contract/prompts';
import { displayLine } from '../../core/service/model/text';
import { call } from '../api/client';
import { usePreference } from '../api/preferences';
import { useAnswer } from '../api/use-answer';
import { Button, Segmented } from '../ui/controls';
import { LoadingState, Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { fetchIntervalPreference } from './preferences';
import './remotes.css';

const intervals = [
  { value: 0, label: 'Off' },
  { value: 5, label: '5 min' },
  { value: 15, label: '15 min' },
  { value: 60, label: '1 hour' },
];

export function RemotesPage() {
  const [interval, setInterval] = usePreference(fetchIntervalPreference, 0);
  const { answer, failure } = useAnswer('logins.list', {});
  const [changed, setChanged] = useState<KnownLogins>();
  const logins = changed ?? answer;
  const forget = ({ url, username }: Account) =>
    void call('logins.forget', { url, username }).then(setChanged, reportFailure);
  return (
    <>
      <div className="settings-row">
        <div className="spacer">
          Fetch in the background
          <span className="field-hint">
            Updates remote branches in open windows. It never asks anything.
          </span>
        </div>
        <Segmented
          label="Fetch in the background"
          value={interval}
          options={intervals}
          onChange={setInterval}
        />
      </div>
      <div className="settings-row">
        <div className="spacer">
          Logins
          <span className="field-hint">
            {logins?.canRemember === false
              ? 'No keychain is available here, so Plait keeps logins only until it quits. A credential helper can keep them longer.'
              : 'Those that you ask Plait to remember are encrypted by the system’s keychain.'}
          </span>
        </div>
      </div>
      {failure && <Notice tone="danger">{failure.message}</Notice>}
      {!logins && !failure && <LoadingState label="Reading the logins" />}
      {logins?.accounts.length === 0 && <p className="muted">Plait holds no login.</p>}
      <ul className="remote-rows" aria-label="Logins">
        {logins?.accounts.map((account) => (
          <li key={JSON.stringify(account)}>
            <KeyRound size={15} className="muted" aria-hidden />
            <div className="spacer">
              {displayLine(account.url)}
              <span className="field-hint truncate">
                {displayLine(account.username)} ·{' '}
                {account.isSaved ? 'remembered' : 'until Plait quits'}
              </span>
            </div>
            <Button size="small" onClick={() => forget(account)}>
              Forget
            </Button>
          </li>
        ))}
      </ul>
    </>
  );
}
