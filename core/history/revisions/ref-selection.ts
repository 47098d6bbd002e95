import { join } from 'node:path';
import type { ByteString } from '../../format/bytes';
import type { OptionUse } from '../../format/options';
import { inOrder } from '../../format/options';
import { compileGlob } from '../../format/patterns/wildmatch';
import { listFolder } from '../../store/disk/files';
import type { Repository } from '../../store/repository';
import type { NamedRevision } from './revision-range';

/** Options that stand for many refs, or change how the next are taken. */
export const refSelectionOptions = {
  all: inOrder('--all', 'every ref'),
  branches: inOrder('--branches[=<glob>]', 'local branches'),
  tags: inOrder('--tags[=<glob>]', 'tags'),
  remotes: inOrder('--remotes[=<glob>]', 'remote-tracking branches'),
  glob: inOrder('--glob <glob>', 'the refs that match'),
  exclude: inOrder('--exclude <glob>', 'leave these out of the next of the above'),
  not: inOrder('--not', 'invert the revisions that follow'),
};

const namespaces: Record<string, ByteString> = {
  branches: 'refs/heads/',
  tags: 'refs/tags/',
  remotes: 'refs/remotes/',
};

/** The HEADs of this worktree and the others, by the names that reach them from here. */
export function worktreeHeads({ commonDir, refs }: Repository): NamedRevision[] {
  const linked = listFolder(join(commonDir, 'worktrees')).map(
    ({ name }) => `worktrees/${name}/HEAD`,
  );
  return ['HEAD', ...(linked.length > 0 ? ['main-worktree/HEAD'] : []), ...linked].flatMap(
    (name) => {
      const id = refs.exists(name) && refs.resolve(name);
      return id ? { id, name, exclude: false } : [];
    },
  );
}

/** Follows the uses of `refSelectionOptions` along a command line. */
export class RefSelector {
  private exclusions: ((name: ByteString) => boolean)[] = [];
  private isInverted = false;

  /** `extraForAll` gives what `--all` stands for besides the refs under `refs/`. */
  constructor(
    private readonly repository: Repository,
    private readonly extraForAll: (repository: Repository) => NamedRevision[] = () => [],
  ) {}

  /** The revisions that the option adds; null for one that only affects later arguments. */
  take({ key, value }: OptionUse & { key: string }): NamedRevision[] | null {
    if (key === 'not') this.isInverted = !this.isInverted;
    else if (key === 'exclude') this.exclusions.push(compileGlob(value ?? ''));
    else return this.applyNot(this.select(key, value));
    return null;
  }

  applyNot(revisions: NamedRevision[]): NamedRevision[] {
    return this.isInverted ? revisions.map((it) => ({ ...it, exclude: !it.exclude })) : revisions;
  }

  private select(key: string, pattern: ByteString | undefined): NamedRevision[] {
    const namespace = namespaces[key] ?? '';
    const matches = pattern === undefined ? () => true : compileRefGlob(namespace, pattern);
    const refs = this.repository.refs
      .list(namespace || 'refs/')
      .filter(({ name }) => matches(name));
    const named = refs.map(({ name, id }): NamedRevision => ({
      id,
      name: name.slice(namespace.length),
      ref: name,
      exclude: false,
      commit: name.startsWith('refs/heads/') ? id : undefined,
    }));
    const { exclusions } = this;
    this.exclusions = [];
    return named
      .concat(key === 'all' ? this.extraForAll(this.repository) : [])
      .filter(({ name }) => !exclusions.some((excludes) => excludes(name)));
  }
}

/** A pattern with no wildcard names a folder of refs. */
function compileRefGlob(namespace: ByteString, pattern: ByteString) {
  const start = namespace || (pattern.startsWith('refs/') ? '' : 'refs/');
  return compileGlob(
    /[*?[]/.test(pattern) ? start + pattern : (start + pattern).replace(/\/?$/, '/*'),
  );
}
