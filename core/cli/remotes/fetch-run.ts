import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { downloadFetch, type FetchRequest } from '../../operations/remotes/fetch';
import {
  applyFetch,
  writeFetchHead,
  type ApplyOptions,
} from '../../operations/remotes/fetch-results';
import { fetchSubmodules, type FetchRecursion } from '../../operations/submodules/fetching';
import { withoutSecret } from '../../transport/address';
import type { Context } from '../context';
import { reportFailures, submoduleScopeOf } from '../submodules/scope';
import { writing } from '../writing';
import { printFetch } from './fetching';
import { remoteScopeOf, type Reporting } from './scope';

type FetchRun = FetchRequest &
  ApplyOptions &
  Reporting & { porcelain?: boolean; submodules?: FetchRecursion };

/** Gives the exit status. */
export async function fetchOne(context: Context, run: FetchRun): Promise<number> {
  // If this fails, a script must not go on to merge what an earlier fetch brought.
  if (!run.dryRun && !run.append && run.writeFetchHead !== false)
    writeFetchHead(context.repository, '');
  const download = downloadFetch(remoteScopeOf(context, run), run);
  const title = `Fetch ${toDisplayText(download.remote ?? download.url)}`;
  const result = await writing(context, title, () => applyFetch(context.repository, download, run));
  const status = printFetch(context, result, run);
  if (run.dryRun || run.porcelain) return status;
  const failures = fetchSubmodules(submoduleScopeOf(context, run), result, run.submodules);
  return Math.max(status, reportFailures(context, failures));
}

/** One that fails does not stop the others. */
export async function fetchEach(context: Context, remotes: ByteString[], run: FetchRun) {
  if (remotes.length === 1) return fetchOne(context, { ...run, remote: remotes[0] });
  let status = 0;
  let { append } = run;
  for (const remote of remotes) {
    if (!run.quiet && !run.porcelain) context.stdout.line(`Fetching ${withoutSecret(remote)}`);
    try {
      status = Math.max(status, await fetchOne(context, { ...run, remote, append }));
      append = true;
    } catch (error) {
      if (!(error instanceof PlaitError)) throw error;
      context.report('error', error.message);
      status = 1;
    }
  }
  return status;
}
