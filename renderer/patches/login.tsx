import { useState } from 'react';
import { displayLine } from '../../core/service/model/text';
import { CallError } from '../api/client';
import { askingAsNeeded } from '../operations/questions';
import { FormDialog, showDialog } from '../ui/dialog';
import { Notice } from '../ui/states';
import { LineField } from './parts';

interface Login {
  username: string;
  password: string;
}

interface LoginQuestion {
  url: string;
  username?: string;
  refusal?: string;
}

function LoginDialog({
  url,
  username = '',
  refusal,
  close,
}: LoginQuestion & { close: (login?: Login) => void }) {
  const [login, setLogin] = useState({ username, password: '' });
  return (
    <FormDialog
      title={`Sign in to ${displayLine(url)}`}
      submitLabel="Sign In"
      onSubmit={() => close(login)}
      onClose={close}
    >
      {refusal && <Notice tone="danger">{displayLine(refusal)}</Notice>}
      <div className="patch-fields">
        <LineField
          label="User name"
          value={login.username}
          onChange={(text) => setLogin({ ...login, username: text })}
        />
        <LineField
          label="Password"
          type="password"
          autoFocus={username !== ''}
          value={login.password}
          onChange={(password) => setLogin({ ...login, password })}
        />
      </div>
      <p className="muted">Plait does not keep it. A credential helper in your Git config may.</p>
    </FormDialog>
  );
}

/** Asks for trust and for a password as needed. Both come before anything is sent, so it can start over. */
export async function signingInAsNeeded<T>(attempt: (login?: Login) => Promise<T>): Promise<T> {
  let login: Login | undefined;
  let url: string | undefined;
  for (;;) {
    try {
      return await askingAsNeeded(() => attempt(login));
    } catch (error) {
      if (!(error instanceof CallError) || error.code !== 'authentication') throw error;
      const asked = error.data?.question as LoginQuestion | undefined;
      url = asked?.url ?? url;
      if (url === undefined) throw error;
      const question: LoginQuestion = asked ?? {
        url,
        username: login?.username,
        refusal: error.message,
      };
      login = await askToSignIn(question);
      if (!login) throw new CallError({ code: 'cancelled', message: 'Cancelled.' });
    }
  }
}

function askToSignIn(question: LoginQuestion): Promise<Login | undefined> {
  return showDialog<Login>((close) => <LoginDialog {...question} close={close} />);
}
