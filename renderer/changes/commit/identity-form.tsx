import { useState, type FormEvent } from 'react';
import type { CommitSetup } from '../../../core/service/contract/changes';
import { perform } from '../../operations/perform';
import { Button, Choice, TextInput } from '../../ui/controls';
import { reportFailure } from '../../ui/toasts';

export function IdentityForm({ known }: { known: CommitSetup['identity'] }) {
  const [name, setName] = useState(known.name);
  const [email, setEmail] = useState(known.email);
  const [isLocal, setLocal] = useState(false);
  const save = (event: FormEvent) => {
    event.preventDefault();
    const scope = isLocal ? 'local' : 'global';
    perform('commit.setIdentity', { name, email, scope }, { label: 'Saving', done: null }).catch(
      reportFailure,
    );
  };
  return (
    <form className="identity-form" aria-label="Your identity" onSubmit={save}>
      <p>
        <strong>Who is committing?</strong> Every commit carries a name and an e-mail address.
      </p>
      <TextInput
        aria-label="Name"
        placeholder="Name"
        value={name}
        onChange={(event) => setName(event.target.value)}
      />
      <TextInput
        aria-label="E-mail"
        placeholder="E-mail"
        value={email}
        onChange={(event) => setEmail(event.target.value)}
      />
      <Button type="submit" disabled={name.trim() === '' || email.trim() === ''}>
        Save
      </Button>
      <Choice label="Only for this repository" checked={isLocal} onChange={setLocal} />
    </form>
  );
}
