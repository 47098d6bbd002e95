import type { SubmoduleSummary } from '../../core/service/contract/submodules';
import { call } from '../api/client';
import { coalesced } from '../api/coalesced';
import { useSubmodules } from '../refs/submodules';
import { describeFailure } from '../ui/failure';

let hasListed = false;

/** One that the user moved, or chose not to check out, is not offered. */
function isLeftBehind({ path, committedId, standing, folder }: SubmoduleSummary): boolean {
  const { submodules, leftBehind } = useSubmodules.getState();
  if (!['moved', 'unfetched', 'absent'].includes(standing.kind)) return false;
  const before = submodules.find((it) => it.path === path);
  if (leftBehind.includes(path) || !before) return hasListed;
  return before.committedId !== committedId && folder !== null;
}

async function refresh(): Promise<void> {
  try {
    const found = await call('submodules.list', {});
    const leftBehind = found.submodules.filter(isLeftBehind).map(({ path }) => path);
    const known = useSubmodules.getState();
    const next = { ...known, ...found, leftBehind, failure: null };
    if (JSON.stringify(next) !== JSON.stringify(known)) useSubmodules.setState(next);
    hasListed = true;
  } catch (error) {
    // Any other failure stops the status too, which explains it.
    const failure = describeFailure(error);
    if (failure.code === 'bad-config') useSubmodules.setState({ failure });
  }
}

/** Settles once the store has what was on disk when it was called. */
export const refreshSubmodules = coalesced(refresh);
