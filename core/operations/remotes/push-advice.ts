import { toDisplayText } from '../../format/bytes';
import { plainRefName } from '../../store/refs/ref-names';
import type { PushedRef } from './push-checks';

/** Why a ref was rejected and what to do next, as display text. */
export function explainRejection({ name, reason, detail }: PushedRef): string {
  const ref = toDisplayText(plainRefName(name));
  switch (reason) {
    case 'fetch-first':
      return `The remote's ${ref} has commits that you do not have. Pull them, then push again.`;
    case 'non-fast-forward':
      return `The remote's ${ref} has commits that yours lacks. Pull them and push again, or force the push to replace them.`;
    case 'stale-lease':
      return `The remote's ${ref} has changed since you last fetched it. Fetch, and look at what is new before forcing again.`;
    case 'remote-updated':
      return `The remote's ${ref} has commits that were fetched but have never been in your branch. Pull them, then push again.`;
    case 'tag-exists':
      return `The remote has another tag called ${ref}. Choose a new name, or force the push to replace it.`;
    case 'needs-force':
      return `${ref} is not a commit on both sides, so it can only be replaced. Force the push to do that.`;
    case 'no-deletes':
      return `The server does not let refs be deleted. Ask its owner to delete ${ref}.`;
    case 'atomic':
      return `${ref} was held back because another ref of this atomic push was rejected.`;
    case 'no-report':
      return `The server did not say what became of ${ref}. Fetch to see.`;
    default:
      return `The server refused ${ref}: ${detail ?? 'it gave no reason'}. Its messages may say more.`;
  }
}
