import type { InputOf } from '../../core/service/contract';
import { callTrusted } from '../operations/trust';
import { useRefs } from '../refs/store';
import { describeFailure } from '../ui/failure';
import { isAmending } from './commit/draft';
import { carriedOver } from './selection';
import { reloadDiff } from './shown-diff';
import { useChanges } from './store';

type Reach = InputOf<'changes.status'>['reach'];

interface Request {
  reach: Reach;
  paths: string[];
}

/** From narrowest to widest. */
const reaches: Reach[] = ['paths', 'repository', 'everything'];

let lastCheck: Promise<unknown> = Promise.resolve();
let waiting: { request: Request; shown: Promise<void> } | null = null;

async function check(request: Request): Promise<void> {
  waiting = null;
  if (useRefs.getState().isBare) return;
  try {
    const { fingerprint } = useChanges.getState();
    const snapshot = await callTrusted('changes.status', {
      ...request,
      fingerprint,
      amend: isAmending(),
    });
    if (!snapshot) return;
    const conflicts = snapshot.files.conflicted.map(({ path }) => path);
    useChanges.setState(({ selection }) => ({
      ...snapshot,
      conflicts,
      conflictCount: conflicts.length,
      failure: null,
      selection: carriedOver(selection, snapshot.files),
    }));
  } catch (error) {
    useChanges.setState({ failure: describeFailure(error), fingerprint: undefined });
  }
}

/** A file can change again and keep its place in the list. */
function bearsOnSelection({ reach, paths }: Request): boolean {
  const selected = useChanges.getState().selection?.paths;
  const leadsToSelected = (path: string) =>
    [...(selected ?? [])].some((it) => `${it}/`.startsWith(`${path}/`));
  return reach !== 'paths' || paths.length > 10 || paths.some(leadsToSelected);
}

/** Settles once the lists and the diff are up to date. Requests made during a check go as one. */
export function refreshChanges(reach: Reach, paths: string[] = []): Promise<void> {
  if (!waiting) {
    const request: Request = { reach, paths: [] };
    lastCheck = lastCheck.then(() => check(request));
    waiting = { request, shown: lastCheck.then(() => reloadDiff(bearsOnSelection(request))) };
  }
  const { request, shown } = waiting;
  request.paths.push(...paths);
  if (reaches.indexOf(reach) > reaches.indexOf(request.reach)) request.reach = reach;
  return shown;
}
