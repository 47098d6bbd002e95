import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { badOptionValue, constant, either, option } from '../../format/options';
import { describePaths, relativeTo } from '../../format/path';
import { parseFetchRecursion } from '../../operations/submodules/fetching';
import type { SubmoduleFailure, SubmoduleScope } from '../../operations/submodules/scope';
import { readIndex } from '../../store/index-file';
import { withoutSecret } from '../../transport/address';
import type { Context } from '../context';
import { printFetch } from '../remotes/fetching';
import { printPush } from '../remotes/push-report';
import { remoteScopeOf, type Reporting } from '../remotes/scope';
import { pathspecOf } from '../working-tree';

export const fetchRecursionOption = either(
  option('--recurse-submodules[=<when>]', 'also in submodules: yes, on-demand or no', (use) => {
    const when = parseFetchRecursion(use.value ?? null);
    if (when === null) throw badOptionValue(use, 'yes, on-demand or no');
    return when;
  }),
  constant('--no-recurse-submodules', 'leave submodules alone', false),
);

const verbs = { checkout: 'checked out', merge: 'merged in', rebase: 'rebased into' };

/** Prints as Git does. Paths are shown from the folder `prefix`. */
export function newsPrinter(
  context: Context,
  { quiet }: Reporting,
  prefix: ByteString,
): SubmoduleScope['onNews'] {
  if (quiet) return undefined;
  const { stdout } = context;
  const note = (line: ByteString) => context.writeError(`${line}\n`);
  return (fromTop, news, { repository }) => {
    const path = relativeTo(prefix, fromTop);
    switch (news.kind) {
      case 'registered':
      case 'unregistered': {
        const line = `Submodule '${news.name}' (${withoutSecret(news.url)}) ${news.kind} for path '${path}'`;
        return news.kind === 'registered' ? note(line) : stdout.line(line);
      }
      case 'cloning':
        return note(`Cloning into '${toByteString(news.folder)}'...`);
      case 'checkout':
      case 'merge':
      case 'rebase':
        return stdout.line(`Submodule path '${path}': ${verbs[news.kind]} '${news.id}'`);
      case 'command':
        return stdout.line(`Submodule path '${path}': ran its command for '${news.id}'`);
      case 'skipped':
        return note(`Skipping submodule '${path}'`);
      case 'conflicted':
        return note(`Skipping unmerged submodule ${path}`);
      case 'inactive':
        return context.warn(`'${toDisplayText(path)}' is not initialized. Use 'update --init'.`);
      case 'synced':
        return stdout.line(`Synchronizing submodule url for '${path}'`);
      case 'cleared':
        return stdout.line(`Cleared directory '${path}'`);
      case 'fetching':
        return note(`Fetching submodule ${path}`);
      case 'pushing':
        return note(`Pushing submodule '${path}'`);
      case 'fetched':
        return void printFetch(context, news.result, {}, repository);
      case 'pushed':
        return void printPush(context, news.result, {}, repository);
    }
  };
}

export function submoduleScopeOf(context: Context, reporting: Reporting = {}): SubmoduleScope {
  const onNews = newsPrinter(context, reporting, context.repository.prefix);
  return { ...remoteScopeOf(context, reporting), onNews };
}

/** Gives the exit status. */
export function reportFailures(context: Context, failures: SubmoduleFailure[]): number {
  for (const { failure } of failures) context.report('error', failure.message);
  return failures.length > 0 ? 1 : 0;
}

/** Refuses a path that matches nothing tracked. */
export function trackedPathspec(context: Context, operands: ByteString[]) {
  const pathspec = pathspecOf(context, operands);
  const { entries } = readIndex(context.repository);
  const unmatched = pathspec.items
    .filter((item) => !item.isExclusion && !entries.some(({ path }) => item.matches(path, true)))
    .map(({ original }) => original);
  if (unmatched.length === 0) return pathspec;
  throw new PlaitError('bad-pathspec', `Nothing tracked matches ${describePaths(unmatched)}.`);
}
