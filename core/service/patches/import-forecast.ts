import { diffTrees } from '../../diff/tree-diff';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError, toFailure } from '../../format/errors';
import type { FilePatch } from '../../format/patch/file-patch';
import { readMailInfo } from '../../format/mail/mail-info';
import { isSafePath } from '../../format/path';
import { setupForPrediction } from '../../operations/merge-setup';
import { obstaclesTo } from '../../operations/merging/landing';
import { authorOf, computePatchStep, readMail } from '../../operations/patches/am-step';
import { planApply, planForIndex, type ApplyOptions } from '../../operations/patches/apply';
import { selectPatches } from '../../operations/patches/patch-options';
import { assertSafePatches } from '../../operations/patches/patch-plan';
import { readIndex } from '../../store/index-file';
import type { Obstacle } from '../../worktree/checkout-planner';
import { DiskView } from '../../worktree/disk-view';
import { Inspector } from '../../worktree/inspector';
import { headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import type { ImportForecast, ImportRequest, ImportTarget, PatchFate } from '../contract/patches';
import { listConflicts } from '../merging/forecasts';
import { amSettingsOf, asOneChange, lenience, readIncoming, type IncomingPatch } from './incoming';
import { previewOf } from './series';

type Findings = Omit<ImportForecast, 'isMail' | 'target' | 'patches'> & { fates: PatchFate[] };

const previewBudget = 4_000_000;
const noFindings = (): Findings => ({
  fates: [],
  changedCount: 0,
  conflicts: [],
  obstacles: [],
  warnings: [],
});

const asTextConflicts = (conflicts?: ReadonlyMap<ByteString, unknown>) =>
  Array.from(conflicts?.keys() ?? [], (path) => ({ path, kind: 'text' }));

/** Local work at any path of the series, also beyond a stop, where it would halt the import half-way. */
function localWorkAt(worktree: Worktree, patches: FilePatch[]): Obstacle[] {
  const inspector = new Inspector(worktree, readIndex(worktree.repository));
  const paths = new Set(
    patches.flatMap(({ before, after }) => [before?.path ?? [], after?.path ?? []].flat()),
  );
  return [...paths].flatMap((path): Obstacle[] => {
    const [entry, stats] = [inspector.index.get(path), inspector.disk.stat(path)];
    if (!stats || stats.isDirectory() || (entry && inspector.matches(entry, stats))) return [];
    return [{ path, reason: entry ? 'modified' : 'untracked' }];
  });
}

function forecastCommits(
  worktree: Worktree,
  incoming: IncomingPatch[],
  request: ImportRequest,
): Findings {
  const { repository } = worktree;
  const settings = amSettingsOf(repository, request);
  const setup = setupForPrediction(repository, worktree.options.throwIfCancelled);
  const from = headTreeOf(repository);
  const findings = noFindings();
  const options = { ...settings.apply, ...lenience, threeWay: true };
  // A mail that is damaged or unsafe refuses the whole series, before any of it is committed.
  const series = incoming.map(({ text, diff }) => {
    const patches = diff ? selectPatches([diff], options) : [];
    assertSafePatches(patches);
    if (diff) authorOf(repository, readMail(repository, text, settings).authorship);
    return patches;
  });
  let tree = from ?? repository.hash.emptyTree;
  const fateOf = (patches: FilePatch[]): PatchFate => {
    if (patches.length === 0) return 'empty';
    if (findings.problem ?? findings.fates.includes('conflicts')) return 'later';
    try {
      const { how, merge, ...result } = computePatchStep(repository, patches, tree, options, setup);
      const isPresent = how !== 'applied' && result.tree === tree;
      if (!result.isClean)
        findings.conflicts = merge ? listConflicts(merge) : asTextConflicts(result.conflicts);
      if (result.warning) findings.warnings.push(result.warning);
      tree = result.tree;
      return !result.isClean
        ? 'conflicts'
        : isPresent
          ? 'present'
          : how === 'applied'
            ? 'applies'
            : how;
    } catch (error) {
      if (!hasErrorCode(error, 'patch-failed')) throw error;
      findings.problem = toFailure(error);
      return 'fails';
    }
  };
  for (const patches of series) findings.fates.push(fateOf(patches));
  const landing = obstaclesTo(worktree, {
    from,
    tree,
    objects: setup.objects,
    needsCleanIndex: true,
  });
  const further = localWorkAt(worktree, series.flat()).filter(
    (it) => !landing.some(({ path }) => path === it.path),
  );
  return {
    ...findings,
    obstacles: [...landing, ...further],
    changedCount: diffTrees(setup.objects, from, tree).length,
  };
}

/** Applies as it is if that works. Otherwise it merges, and a conflict needs the index to hold it. */
export function planChange(
  worktree: Worktree,
  incoming: IncomingPatch[],
  request: ImportRequest,
  target: ImportTarget,
) {
  const { repository, root } = worktree;
  const [index, disk] = [readIndex(repository), new DiskView(root)];
  const exists = (path: ByteString) => index.has(path) || (isSafePath(path) && !!disk.stat(path));
  const { patches, options: usual } = asOneChange(incoming, request, exists);
  const attempt = (threeWay: boolean, staged = target !== 'files') => {
    const options: ApplyOptions = { ...usual, threeWay, target: staged ? 'both' : 'files' };
    const plan =
      target === 'index'
        ? { ...planForIndex(repository, patches, options), obstacles: [] }
        : planApply(worktree, patches, options);
    return { patches, options, plan };
  };
  try {
    return attempt(false);
  } catch (error) {
    if (!hasErrorCode(error, 'patch-failed') || error.data?.isPresent) throw error;
    const merged = attempt(true);
    if (merged.plan.conflicts.size === 0) return merged;
    // Conflicts that are only in the index would leave the resolver no files to work on.
    if (target === 'index') throw error;
    return attempt(true, true);
  }
}

function forecastChange(
  worktree: Worktree,
  incoming: IncomingPatch[],
  request: ImportRequest,
  target: ImportTarget,
): Findings {
  const { plan, options } = planChange(worktree, incoming, request, target);
  const fate =
    plan.conflicts.size > 0
      ? 'conflicts'
      : plan.guessed.length > 0
        ? 'guessed'
        : options.threeWay
          ? 'merged'
          : 'applies';
  return {
    fates: incoming.map(({ diff }) => (diff ? fate : 'empty')),
    changedCount: plan.files.size,
    conflicts: asTextConflicts(plan.conflicts),
    obstacles: plan.obstacles,
    warnings: plan.warning ? [plan.warning] : [],
  };
}

/** What an import would do. It writes nothing. */
export function forecastImport(worktree: Worktree, request: ImportRequest): ImportForecast {
  const { patches, isMail, target } = readIncoming(request);
  let findings: Findings;
  try {
    findings =
      target === 'commits'
        ? forecastCommits(worktree, patches, request)
        : forecastChange(worktree, patches, request, target);
  } catch (error) {
    if (!(error instanceof PlaitError) || hasErrorCode(error, 'cancelled', 'untrusted'))
      throw error;
    findings = { ...noFindings(), problem: toFailure(error) };
  }
  const { fates, ...rest } = findings;
  const longest = Math.min(previewBudget / patches.length, 60_000);
  const listed = patches.map(({ name, author, text, diff }, at) => ({
    subject: toDisplayText(name),
    author: toDisplayText(author ?? ''),
    fate: fates[at] ?? 'later',
    ...previewOf(
      author === null
        ? text
        : `From: ${author}\nSubject: ${name}\n\n${readMailInfo(text, request).body}${diff}`,
      longest,
    ),
  }));
  return { ...rest, isMail, target, patches: listed };
}
