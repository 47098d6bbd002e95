import type { ByteString } from '../../format/bytes';
import { staleRefs } from '../../operations/remotes/fetch';
import { RemoteRefTable } from '../../operations/remotes/ref-map';
import { plainRefName } from '../../store/refs/ref-names';
import { mapToDestination, mapToSource } from '../../store/refs/refspec';
import type { Remote } from '../../store/remotes';
import { configuredUpstreamOf } from '../../store/upstream';
import { withoutSecret } from '../../transport/address';
import { listRemoteRefs } from '../../transport/client/connect';
import type { Context } from '../context';
import { remoteScopeOf } from './scope';

export function askRemote(context: Context, name: ByteString): RemoteRefTable {
  const { refs } = listRemoteRefs(remoteScopeOf(context, { progress: false }), name);
  return new RemoteRefTable(refs, context.repository.hash);
}

/** Without a table, the remote was not asked. */
function branchRows({ repository }: Context, remote: Remote, table?: RemoteRefTable): string[][] {
  const { refs } = repository;
  if (!table) {
    const tracked = refs.list().filter(({ target }) => !target);
    const sources = tracked.flatMap(({ name }) => mapToSource(remote.fetch, name) ?? []);
    return sources.map((name) => [plainRefName(name), '']);
  }
  const present = table.refs.flatMap(({ name }) => {
    const local = mapToDestination(remote.fetch, name);
    if (!local) return [];
    const fresh = `new (next fetch will store in remotes/${remote.name})`;
    return [[plainRefName(name), refs.exists(local) ? 'tracked' : fresh]];
  });
  const stale = staleRefs(repository, remote.fetch, table);
  return [...present, ...stale.map(({ name }) => [name, "stale (use 'remote prune' to remove)"])];
}

export function printRemote(context: Context, remote: Remote, table?: RemoteRefTable): void {
  const { stdout, repository } = context;
  const { config, refs } = repository;
  const printRows = (one: string, many: string, rows: string[][]) => {
    if (rows.length > 0) stdout.line(`  ${rows.length === 1 ? one : many}`);
    const width = rows.reduce((most, [name]) => Math.max(most, name.length), 0);
    for (const [name, note] of rows)
      stdout.line(`    ${note ? `${name.padEnd(width)} ${note}` : name}`);
  };
  stdout.line(`* remote ${remote.name}\n  Fetch URL: ${withoutSecret(remote.urls[0])}`);
  for (const url of remote.pushUrls) stdout.line(`  Push  URL: ${withoutSecret(url)}`);
  const head = table ? (table.get('HEAD')?.target ?? '(unknown)') : '(not queried)';
  stdout.line(`  HEAD branch: ${plainRefName(head)}`);
  const caveat = table ? '' : ' (status not queried)';
  printRows(
    `Remote branch:${caveat}`,
    `Remote branches:${caveat}`,
    branchRows(context, remote, table),
  );
  const pulled = refs.list('refs/heads/').flatMap(({ name }) => {
    const upstream = configuredUpstreamOf(config, name);
    if (upstream?.remote !== remote.name) return [];
    const rebases = config.getBooleanOr(
      `branch.${plainRefName(name)}.rebase`,
      'merges',
      'interactive',
    );
    const verb = rebases ? 'rebases onto' : 'merges with';
    return [[plainRefName(name), `${verb} remote ${plainRefName(upstream.ref)}`]];
  });
  const purpose = "configured for 'git pull':";
  printRows(`Local branch ${purpose}`, `Local branches ${purpose}`, pulled);
}
