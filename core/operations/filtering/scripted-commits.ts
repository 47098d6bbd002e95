import { toDisplayText, type ByteString } from '../../format/bytes';
import type { Commit } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Person } from '../../format/person';
import { resolveCommit, resolveTree } from '../../history/revisions/revision';
import { cleanIdentityPart, identityOf, type Role } from '../../store/identity';
import { writeCommit } from '../../store/objects/commit-writer';
import type { Repository } from '../../store/repository';
import { FilterShell, type Variables } from './filter-shell';
import type { Scratch } from './scratch';
import { isEmptyCommit, subtreeOf } from './selection';

/** Shell text, as git-filter-branch(1) describes each. */
type ShellFilters = Partial<
  Record<'setup' | 'env' | 'tree' | 'index' | 'parent' | 'msg' | 'commit' | 'tagName', ByteString>
>;

export interface CommitScript {
  filters: ShellFilters;
  subfolder?: ByteString;
  prunesEmpty?: boolean;
  onOutput: (data: Buffer, stream: 'stdout' | 'stderr') => void;
}

const wordsOf = (text: ByteString) => text.split(/[ \t\r\n]+/).filter(Boolean);

function variablesOf(role: string, { name, email, time, zone }: Person) {
  return {
    [`GIT_${role}_NAME`]: name || email.split('@')[0],
    [`GIT_${role}_EMAIL`]: email,
    [`GIT_${role}_DATE`]: `@${time ?? 0} ${zone}`,
  };
}

/** Puts commits through a user's filters, and stores the results. Always `close` it. */
export class ScriptedCommits {
  readonly shell: FilterShell;

  constructor(
    private readonly repository: Repository,
    private readonly scratch: Scratch,
    private readonly script: CommitScript,
  ) {
    const { folder, launch } = scratch;
    this.shell = new FilterShell(repository, folder, launch, script.onOutput, (args, text, who) =>
      this.store(args, text, who, true).join(' '),
    );
  }

  rewrite(id: ObjectId, parents: ObjectId[]): ObjectId[] {
    const { repository, shell } = this;
    const { filters, prunesEmpty = false } = this.script;
    const old = repository.objects.readCommit(id);
    shell.export({
      GIT_COMMIT: id,
      ...variablesOf('AUTHOR', old.author),
      ...variablesOf('COMMITTER', old.committer),
    });
    if (filters.env) shell.evaluate('env filter', filters.env);
    const tree = this.filterTree(old);
    let links = parents.map((parent) => ` -p ${parent}`).join('');
    if (filters.parent) links = shell.pipe('parent filter', filters.parent, `${links}\n`);
    const message = filters.msg ? shell.pipe('msg filter', filters.msg, old.message) : old.message;
    const args = [tree, ...wordsOf(links)];
    if (!filters.commit) return this.store(args, message, shell.identities(), prunesEmpty);
    const printed = wordsOf(shell.pipe('commit filter', filters.commit, message, args));
    return printed.map((name) => resolveCommit(repository, name));
  }

  close(): void {
    this.shell.close();
  }

  private filterTree(commit: Commit): ObjectId {
    const { scratch, shell } = this;
    const { objects } = this.repository;
    const { tree: onFiles, index: onIndex } = this.script.filters;
    const tree = subtreeOf(objects, commit.tree, this.script.subfolder ?? '');
    if (onFiles) scratch.filterFiles(tree, () => shell.evaluate('tree filter', onFiles));
    if (onIndex)
      scratch.filterIndex(onFiles ? null : tree, () => shell.evaluate('index filter', onIndex));
    if (onFiles || onIndex) return scratch.writeTree();
    return tree === objects.hash.emptyTree ? objects.write('tree', Buffer.alloc(0)) : tree;
  }

  /** `args` are those of `commit-tree`. */
  private store(args: ByteString[], message: ByteString, who: Variables, prunesEmpty: boolean) {
    const { repository } = this;
    const [treeName, ...links] = args;
    if (!treeName || links.length % 2 || links.some((word, at) => at % 2 === 0 && word !== '-p')) {
      const given = toDisplayText(args.join(' '));
      const text = `A filter asked for the commit '${given}', so no ref was moved. Give a tree, then each parent as '-p <commit>'.`;
      throw new PlaitError('filter-failed', text);
    }
    const tree = resolveTree(repository, treeName);
    const named = links.filter((_, at) => at % 2).map((name) => resolveCommit(repository, name));
    const treeOf = (commit: ObjectId) => repository.objects.readCommit(commit).tree;
    if (prunesEmpty && isEmptyCommit(repository, tree, named, treeOf)) return named;
    const [author, committer] = [this.personIn(who, 'author'), this.personIn(who, 'committer')];
    return [
      writeCommit(repository, { tree, parents: [...new Set(named)], author, committer, message }),
    ];
  }

  /** Config fills in what a filter has unset. A name's bytes need not be UTF-8. */
  private personIn(variables: Variables, role: Role): Person {
    const entries = Object.entries(variables);
    const env = Object.fromEntries(entries.map(([key, value = '']) => [key, toDisplayText(value)]));
    const { config, env: outer } = this.repository;
    const person = identityOf({ config, env: { TZ: outer.TZ, ...env } }, role);
    for (const part of ['name', 'email'] as const) {
      const given = variables[`GIT_${role}_${part}`.toUpperCase()];
      if (given !== undefined) person[part] = cleanIdentityPart(given);
    }
    return person;
  }
}
