import type { CallName, InputOf, OutputOf, UpdateOf } from '../../core/service/contract';
import type { TrustRequest } from '../../core/service/contract/operations';
import { call, type CallError, type CallOptions } from '../api/client';
import { getPreference, setPreference } from '../api/preferences';
import { repositoryPreferenceKey } from '../app/store';
import { showDialog } from '../ui/dialog';
import { announceWritten } from './written';
import { TrustDialog } from './trust-dialog';

/** Several, for submodules and for hooks that differ from branch to branch. */
const maxRemembered = 64;

export function acceptedFingerprints(): string[] {
  const stored = getPreference<unknown[]>(repositoryPreferenceKey('trust'), []);
  return stored.filter((value) => typeof value === 'string');
}

export function withdrawTrust(): void {
  setPreference(repositoryPreferenceKey('trust'), undefined);
  void announceWritten();
}

/** `call` for what is declared `withTrust`. It never asks: on `untrusted`, offer `askForTrust`. */
export function callTrusted<Name extends CallName>(
  name: Name,
  input: InputOf<Name>,
  options?: CallOptions<UpdateOf<Name>>,
): Promise<OutputOf<Name>> {
  return call(name, { ...input, trusted: acceptedFingerprints() }, options);
}

/** Takes an `untrusted` failure and shows what would run. True once the user has agreed. */
export async function askForTrust(failure: Pick<CallError, 'data'>): Promise<boolean> {
  const request = failure.data?.request as TrustRequest | undefined;
  if (!request) return false;
  const accepted = acceptedFingerprints();
  const answer = await showDialog<true>((close) => (
    <TrustDialog request={request} wasTrusted={accepted.length > 0} onClose={close} />
  ));
  if (!answer) return false;
  const remembered = [...accepted, request.fingerprint].slice(-maxRemembered);
  setPreference(repositoryPreferenceKey('trust'), remembered);
  void announceWritten();
  return true;
}
