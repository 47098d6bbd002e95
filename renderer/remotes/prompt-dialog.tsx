import { useState, type ReactNode } from 'react';
import type { Prompt, PromptAnswer, ShownPrompt } from '../../core/service/contract/prompts';
import { displayLine, revealControls } from '../../core/service/model/text';
import { call } from '../api/client';
import { Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';
import { Notice } from '../ui/states';
import './remotes.css';

type Close = (answer?: PromptAnswer) => void;
type SshPrompt = Exclude<Prompt, { kind: 'login' }>;

export async function showPrompt(shown: ShownPrompt, withdrawn: AbortSignal): Promise<void> {
  if (withdrawn.aborted) return;
  const { id, prompt } = shown;
  const answer = await showDialog<PromptAnswer>((close) => {
    withdrawn.addEventListener('abort', () => close());
    return prompt.kind === 'host-key' || prompt.kind === 'confirm' ? (
      <ConfirmDialog prompt={prompt} close={close} />
    ) : (
      <SecretDialog {...shown} close={close} />
    );
  });
  await call('prompt.answer', { id, answer: answer ?? null });
}

function SshWords({ text }: { text: string }) {
  return <pre className="remote-output mono selectable">{revealControls(text)}</pre>;
}

function ConfirmDialog({ prompt, close }: { prompt: SshPrompt; close: Close }) {
  const { fingerprint, text } = prompt;
  const host = displayLine(prompt.host);
  return (
    <FormDialog
      title={fingerprint ? `Is this really ${host}?` : `ssh asks about ${host}`}
      width={540}
      submitLabel={fingerprint ? 'Trust and Connect' : 'Yes'}
      onSubmit={() => close({ username: '', password: 'yes', remember: false })}
      onClose={close}
    >
      {fingerprint && (
        <>
          <p>
            ssh does not know this server’s key. Compare the fingerprint with the one that its owner
            publishes. If you trust it, ssh adds it to your known hosts.
          </p>
          <output className="remote-fingerprint mono selectable" aria-label="Fingerprint">
            {displayLine(fingerprint)}
          </output>
        </>
      )}
      <SshWords text={text} />
    </FormDialog>
  );
}

interface Wording {
  title: string;
  label: string;
  lead?: ReactNode;
  refusal?: string;
}

/** The key of a client certificate is asked for as a login, but has no user. */
const needsName = (prompt: Prompt) => prompt.kind === 'login' && !prompt.url.startsWith('cert:');

function wordingOf(prompt: Prompt): Wording {
  if (prompt.kind === 'login' && !needsName(prompt)) {
    const file = displayLine(prompt.url.replace('cert://', ''));
    return { title: 'Unlock your client certificate', label: 'Passphrase', lead: <p>{file}</p> };
  }
  if (prompt.kind === 'login') {
    const isWeb = prompt.url.startsWith('http');
    return {
      title: `Sign in to ${displayLine(prompt.url)}`,
      label: isWeb ? 'Password or token' : 'Password',
      lead: prompt.url.startsWith('http:') && (
        <p className="muted">Take care: this connection is not encrypted.</p>
      ),
      refusal: `The server refused the login.${isWeb ? ' Many hosts need a token in place of the password.' : ''}`,
    };
  }
  const host = displayLine(prompt.host);
  if (prompt.keyFile === undefined) {
    const label = prompt.kind === 'password' ? 'Password' : 'Answer';
    return { title: `Sign in to ${host}`, label, lead: <SshWords text={prompt.text} /> };
  }
  return {
    title: 'Unlock your SSH key',
    label: 'Passphrase',
    lead: (
      <p className="selectable">
        To reach {host}, ssh needs the passphrase of <strong>{displayLine(prompt.keyFile)}</strong>.
      </p>
    ),
    refusal: 'That passphrase did not unlock the key.',
  };
}

function SecretDialog({ prompt, canRemember, close }: ShownPrompt & { close: Close }) {
  const knownName = prompt.kind === 'login' ? (prompt.username ?? '') : '';
  const [answer, setAnswer] = useState({ username: knownName, password: '', remember: false });
  const { title, label, lead, refusal } = wordingOf(prompt);
  const isLogin = needsName(prompt);
  return (
    <FormDialog
      title={title}
      submitLabel={prompt.kind === 'passphrase' ? 'Unlock' : 'Sign In'}
      onSubmit={() => close(answer)}
      onClose={close}
    >
      {prompt.isRetry && refusal && <Notice tone="danger">{refusal}</Notice>}
      {lead}
      {isLogin && (
        <TextField
          label="User name"
          autoFocus={knownName === ''}
          value={answer.username}
          onChange={(username) => setAnswer({ ...answer, username })}
        />
      )}
      <TextField
        label={label}
        type="password"
        autoFocus={!isLogin || knownName !== ''}
        hint={
          ['login', 'passphrase'].includes(prompt.kind) &&
          !canRemember &&
          'Plait keeps it in memory until it quits.'
        }
        value={answer.password}
        onChange={(password) => setAnswer({ ...answer, password })}
      />
      {canRemember && (
        <Choice
          label="Remember it on this computer"
          hint="Encrypted by the system’s keychain. Otherwise it lasts until Plait quits."
          checked={answer.remember}
          onChange={(remember) => setAnswer({ ...answer, remember })}
        />
      )}
    </FormDialog>
  );
}
