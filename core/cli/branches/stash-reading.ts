import { compareBytes, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { flag } from '../../format/options';
import { resolveCommit } from '../../history/revisions/revision';
import { findStash, readStash, stashRef, type StashEntry } from '../../operations/stash/entries';
import type { Repository } from '../../store/repository';
import { defineCommand, expectOperands } from '../command';
import { diffOptions } from '../diff/diff-options';
import { DiffWriter } from '../diff/diff-writer';
import { printReflog, reflogOptions } from './reflog-listing';

export interface NamedStash {
  id: ObjectId;
  /** As Git repeats it. */
  label: ByteString;
  /** Null for a stash commit that was not named by its place in the list. */
  entry: StashEntry | null;
}

export function namedStash(repository: Repository, operands: ByteString[]): NamedStash {
  expectOperands(operands, 0, 1);
  const [typed = '0'] = operands;
  const label = /^\d{1,6}$/.test(typed) ? `${stashRef}@{${typed}}` : typed;
  const position = /^(?:refs\/)?stash@\{(\d+)\}$/.exec(label)?.[1];
  const entry = position === undefined ? null : findStash(repository, Number(position));
  const id = entry?.id ?? resolveCommit(repository, label);
  readStash(repository.objects, id, label);
  return { id, label, entry };
}

export const listCommand = defineCommand({
  summary: 'List the stashes',
  usage: ['[<options>]'],
  options: reflogOptions,
  run(context, { options, operands }) {
    expectOperands(operands, 0);
    printReflog(context, { ref: stashRef, label: stashRef, usual: '%gd: %gs' }, options);
  },
});

export const showCommand = defineCommand({
  summary: 'Show the changes in a stash',
  usage: ['[-u | --only-untracked] [<diff options>] [<stash>]'],
  options: {
    ...diffOptions,
    // In a diff, -u asks for a patch.
    formats: diffOptions.formats.map((form) => ({
      ...form,
      spelling: form.spelling.replace('-u, ', ''),
    })),
    untracked: flag('-u, --[no-]include-untracked', 'with its untracked files'),
    onlyUntracked: flag('--only-untracked', 'only those'),
  },
  errorStatus: { 'not-found': 1 },
  run(context, { options, operands }) {
    const { objects, config } = context.repository;
    const parts = readStash(objects, namedStash(context.repository, operands).id);
    const {
      untracked = config.getBoolean('stash.showIncludeUntracked'),
      onlyUntracked,
      ...ofDiff
    } = options;
    const usual = {
      stat: config.getBoolean('stash.showStat') === false ? undefined : {},
      patch: config.getBoolean('stash.showPatch'),
    };
    const formats = Object.keys(ofDiff).length > 0 ? { patch: true } : usual;
    const writer = new DiffWriter(context, ofDiff, { isPorcelain: true, formats });
    const changes = [
      ...(onlyUntracked ? [] : writer.compareTrees(parts.base, parts.working)),
      ...(untracked || onlyUntracked ? writer.compareTrees(null, parts.untracked) : []),
    ];
    writer.write(changes.sort((a, b) => compareBytes(a.after.path, b.after.path)));
    return writer.finish();
  },
});
