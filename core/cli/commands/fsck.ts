import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toByteString, toDisplayText } from '../../format/bytes';
import { flag } from '../../format/options';
import { unlessDamaged } from '../../history/objects/reach';
import { resolveRevision } from '../../history/revisions/revision';
import { checkRepository, type Findings } from '../../operations/health/check';
import type { Unreachable } from '../../operations/health/unreachable';
import { withStoredView, type StoredView } from '../../store/packing/stored-view';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { jobOf, progressOption } from '../packs/upkeep';

/** Git's exit status has a bit for each kind of damage. */
const Fault = { object: 1, reachable: 2, pack: 4, refs: 8, commitGraph: 16 };

function reportDamage(context: Context, findings: Findings): number {
  const { stdout } = context;
  const { list } = findings.reach;
  let status = 0;
  const fail = (bit: number, message?: string) => {
    status |= bit;
    if (message) context.report('error', message);
  };
  for (const { kind, error, ids, path } of findings.damagedFiles) {
    fail(kind === 'pack' ? Fault.pack : Fault.object, error.message);
    for (const id of kind === 'pack' ? ids : []) fail(0, `cannot unpack ${id} from ${path}`);
  }
  for (const { id, type, kind, isError, reason } of findings.flaws) {
    context.writeError(
      toByteString(`${isError ? 'error' : 'warning'} in ${type} ${id}: ${kind}: ${reason}\n`),
    );
    if (isError) fail(Fault.object);
  }
  for (const fault of findings.refFaults) fail(Fault.reachable, fault);
  for (const { id, type, referrer, error, roots } of findings.losses) {
    fail(Fault.reachable);
    for (const { kind, name } of roots) {
      if (kind !== 'index')
        fail(
          0,
          `${toDisplayText(name)}: invalid ${kind === 'ref' ? 'sha1 pointer' : 'reflog entry'} ${id}`,
        );
    }
    if (roots.some((root) => root.type === 'tree'))
      fail(Fault.refs, `${id}: invalid sha1 pointer in cache-tree`);
    if (referrer >= 0 && type && error.code === 'missing-object') {
      stdout.line(
        `broken link from ${list.typeOf(referrer).padStart(7)} ${list.ids.idOf(referrer)}`,
      );
      stdout.line(`              to ${type.padStart(7)} ${id}`);
    } else if (
      error.code !== 'missing-object' &&
      !findings.damagedFiles.some(({ ids }) => ids.includes(id))
    ) {
      fail(Fault.object, error.message);
    }
    if (type) stdout.line(`missing ${type} ${id}`);
  }
  for (const fault of findings.graphFaults) fail(Fault.commitGraph, fault);
  return status;
}

function reportRootsAndTags(
  { stdout }: Context,
  { objects, shallow }: StoredView,
  findings: Findings,
  wanted: { root?: boolean; tags?: boolean },
) {
  const { list } = findings.reach;
  const reached = list.roles.map((_, row) => ({ id: list.ids.idOf(row), type: list.typeOf(row) }));
  for (const { id, type } of [...reached, ...findings.unreachable]) {
    const tag = wanted.tags && type === 'tag' && unlessDamaged(() => objects.readTag(id));
    if (tag) stdout.line(`tagged ${tag.type} ${tag.object} (${tag.name}) in ${id}`);
    const commit = wanted.root && type === 'commit' && unlessDamaged(() => objects.readCommit(id));
    if (commit && (commit.parents.length === 0 || shallow.has(id))) stdout.line(`root ${id}`);
  }
}

function writeLostAndFound({ gitDir, objects }: StoredView, { id, type }: Unreachable): void {
  const folder = join(gitDir, 'lost-found', type === 'commit' ? 'commit' : 'other');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, id), type === 'blob' ? objects.readBlob(id) : `${id}\n`);
}

export default defineCommand({
  summary: 'Check that objects are sound and that nothing needed is missing',
  usage: ['[<options>] [<object>...]'],
  options: {
    unreachable: flag('--unreachable', 'list all unreachable objects'),
    dangling: flag('--[no-]dangling', 'list objects that nothing names'),
    reflogs: flag('--[no-]reflogs', 'count what reflogs hold as reachable'),
    withIndex: flag('--cache', 'with <object>, also start from the index'),
    root: flag('--root', 'list commits without parents'),
    tags: flag('--tags', 'list tags'),
    full: flag('--full', 'check packs and alternates, as is always done'),
    connectivityOnly: flag('--connectivity-only', 'only follow links'),
    strict: flag('--strict', 'treat warnings as errors'),
    lostFound: flag('--lost-found', 'write dangling objects into .git/lost-found'),
    progress: progressOption,
  },
  run(context, { options, operands }) {
    const heads = operands.map((name) => resolveRevision(context.repository, name));
    return withStoredView(context.repository, {}, (view) => {
      const findings = checkRepository(view, {
        ...options,
        ...jobOf(context, options),
        heads: heads.length > 0 ? heads : undefined,
        reflogs: !options.lostFound && options.reflogs !== false,
      });
      if (options.root || options.tags) reportRootsAndTags(context, view, findings, options);
      const status = reportDamage(context, findings);
      for (const object of findings.unreachable) {
        const { id, type, isDangling } = object;
        if (options.unreachable) context.stdout.line(`unreachable ${type} ${id}`);
        else if (isDangling && options.dangling !== false)
          context.stdout.line(`dangling ${type} ${id}`);
        if (isDangling && options.lostFound) writeLostAndFound(view, object);
      }
      return status;
    });
  },
});
