import type { ByteString } from '../../format/bytes';
import { cleanMessage, signOff } from '../../format/commit-message';
import { clockOf, formatZone } from '../../format/dates/clock';
import { parseExactDate } from '../../format/dates/date-parse';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { ConflictStages, StoredFile } from '../../format/index-file/index-entry';
import { quotedCrActions, readMailInfo } from '../../format/mail/mail-info';
import type { MailInfo, MailReading } from '../../format/mail/mail-info';
import type { FilePatch } from '../../format/patch/file-patch';
import type { Person } from '../../format/person';
import { Mode } from '../../format/tree';
import type { MergeSetup } from '../../merge/options';
import type { MergeResult } from '../../merge/result';
import { editTree } from '../../merge/tree/edit';
import { mergeTrees } from '../../merge/trees';
import type { Config } from '../../store/config/config';
import { cleanIdentityPart, identityOf } from '../../store/identity';
import type { ObjectDatabase } from '../../store/objects/object-database';
import type { Repository } from '../../store/repository';
import { commitEncodingOf } from '../message';
import type { AmSettings, Authorship } from './am-state';
import { blobNamed } from './patch-content';
import { assertSafePatches, planPatches, storePlan, unlessMisfit } from './patch-plan';
import type { PlanOptions } from './patch-plan';
import { treeSource } from './patch-sources';

/** With what the settings say where the command did not. */
export function mailReadingOf(config: Config, asked: Omit<AmSettings, 'apply'>): MailReading {
  const configured = quotedCrActions.find((it) => it === config.get('mailinfo.quotedCr'));
  return {
    ...asked,
    encoding: asked.recodes === false ? null : commitEncodingOf(config),
    scissors: asked.scissors ?? config.getBoolean('mailinfo.scissors'),
    quotedCr: asked.quotedCr ?? configured ?? 'warn',
  };
}

export function readMail(repository: Repository, mail: ByteString, settings: AmSettings) {
  const info: MailInfo = readMailInfo(mail, mailReadingOf(repository.config, settings));
  const text = cleanMessage(`${info.subject ?? ''}\n\n${info.body}`, 'whitespace');
  const authorship: Authorship = {
    author: info.author ?? { name: '', email: '' },
    date: info.date ?? '',
    message: settings.signOff ? signOff(text, identityOf(repository, 'committer')) : text,
  };
  return { info, authorship };
}

export function subjectOf({ message }: Pick<Authorship, 'message'>): ByteString {
  return message.split('\n', 1)[0];
}

/** A mail without a date was written now. */
export function authorOf(repository: Repository, { author, date }: Authorship): Person {
  const name = cleanIdentityPart(author.name);
  if (name === '') {
    throw new PlaitError('bad-argument', 'The mail names no author. Give it a From: line.');
  }
  const clock = clockOf(repository.env);
  const now = { time: clock.now, zone: formatZone(clock.offsetAt(clock.now)) };
  const moment = date ? parseExactDate(date, clock) : now;
  return { name, email: cleanIdentityPart(author.email), ...moment };
}

export interface StepResult {
  tree: ObjectId;
  /** `guessed` is a merge for which the original files were not to be had. */
  how: 'applied' | 'merged' | 'guessed';
  conflicts?: ReadonlyMap<ByteString, ConflictStages>;
  isClean: boolean;
  merge?: MergeResult;
  warning: string | null;
}

/** A tree of just the files that the patch was made from; null unless the repository has them all. */
function originalTree(objects: ObjectDatabase, patches: readonly FilePatch[], ours: ObjectId) {
  const files = new Map<ByteString, StoredFile>();
  for (const { before, hunks, binary } of patches) {
    if (!before) continue;
    const { path, mode = Mode.file } = before;
    const present = objects.entryAt(ours, path);
    const removed = hunks[0]?.lines.find(({ mark }) => mark === '-')?.text ?? '';
    const id =
      hunks.length === 0 && !binary && !before.id
        ? present?.mode !== Mode.tree && present?.id
        : mode === Mode.submodule
          ? /^Subproject commit ([0-9a-f]+)/.exec(removed)?.[1]
          : blobNamed(objects, before.id);
    if (!id || id.length !== objects.hash.hexLength) return null;
    files.set(path, { mode: before.mode ?? (before.id ? mode : (present?.mode ?? mode)), id });
  }
  return editTree(objects, null, [...files]) ?? objects.hash.emptyTree;
}

/** Patches the tree `ours`, falling back on a merge if allowed. Only objects are written. */
export function computePatchStep(
  repository: Repository,
  patches: readonly FilePatch[],
  ours: ObjectId,
  options: PlanOptions,
  setup: MergeSetup,
): StepResult {
  const { objects = repository.objects, throwIfCancelled } = setup;
  const patchTree = (tree: ObjectId, threeWay: boolean): StepResult => {
    const planning = { ...options, threeWay, objects, throwIfCancelled };
    const plan = planPatches(repository, treeSource(objects, tree), patches, planning);
    const { edits, conflicts } = storePlan(objects, plan);
    // Removals go first, as a file may give its name to a folder.
    const emptied = editTree(
      objects,
      tree,
      edits.filter(([, file]) => !file),
    );
    const filled = editTree(
      objects,
      emptied,
      edits.filter(([, file]) => file),
    );
    return {
      tree: filled ?? objects.write('tree', Buffer.alloc(0)),
      how: threeWay ? 'guessed' : 'applied',
      ...(conflicts.size > 0 && { conflicts }),
      isClean: conflicts.size === 0,
      warning: plan.warning,
    };
  };
  assertSafePatches(patches);
  try {
    return patchTree(ours, false);
  } catch (error) {
    if (!options.threeWay || !hasErrorCode(error, 'patch-failed')) throw error;
    const base = originalTree(objects, patches, ours);
    const theirs = base && unlessMisfit(() => patchTree(base, false));
    if (base && theirs) {
      const labels = { base: 'constructed merge base', ours: 'HEAD', theirs: options.label };
      const trees = { base, ours, theirs: theirs.tree };
      const merge = mergeTrees(repository, trees, { ...setup, labels, folderRenames: false });
      return { ...merge, merge, how: 'merged', warning: theirs.warning };
    }
    if (options.guessesBase) return patchTree(ours, true);
    const cause = base
      ? 'Nor does it fit the files that it says it was made from.'
      : 'It cannot be merged, as this repository lacks the files that it was made from.';
    throw new PlaitError('patch-failed', `${error.message} ${cause}`, error.data);
  }
}
