import { existsSync, lstatSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { canonicalConfigKey } from '../../format/config/config-key';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { HashAlgorithm, ObjectId } from '../../format/hash';
import { editConfig } from '../../store/config/config-writer';
import { unlessAbsent } from '../../store/disk/files';
import type { Environment } from '../../store/environment';
import { initRepository } from '../../store/init';
import { Programs, userPlace, type Place, type ProgramPolicy } from '../../store/programs/programs';
import { applyInsteadOf } from '../../store/remotes';
import { openRepository, type Repository } from '../../store/repository';
import type { RefFormat } from '../../store/repository-format';
import { anonymousUrl, assertProtocolAllowed, parseAddress } from '../../transport/address';
import { fetchEndOf, localPathOf, withSource } from '../../transport/client/connect';
import { fetchMissingObjectsOnDemand } from '../../transport/client/on-demand';
import type { TransportHooks } from '../../transport/scope';
import { openServedRepository } from '../../transport/serving/served-repository';
import { switchTrees } from '../../worktree/checkout';
import { withWorktree } from '../../worktree/worktree';
import { notifyHook, type ProgramScope } from '../hooks';
import { emptyFolder, FolderClaim } from './clone-folder';
import { alternatesFileOf, borrowObjects, copyObjects } from './clone-objects';
import { planClone, writeClonedRefs, type CloneLayout } from './clone-refs';
import { checkedFilter, deepeningOf, downloadRefs, type HistoryLimits } from './download';
import { assertRemoteName } from './editing';
import { registerPromisor } from './fetch-results';
import { RemoteRefTable } from './ref-map';

export interface CloneRequest extends Partial<CloneLayout>, Omit<HistoryLimits, 'unshallow'> {
  url: ByteString;
  /** It must be absent or empty. */
  folder: string;
  /** Where a relative path starts. */
  cwd: string;
  /** Somewhere else than `.git` in the folder. */
  gitDir?: string;
  /** Repositories on this machine to borrow objects from. Those in `optionalReferences` may be absent. */
  references?: string[];
  optionalReferences?: string[];
  /** Copy what was borrowed. */
  dissociate?: boolean;
  /** For a plain path: borrow its objects; false for `local` uses the protocol; false for `hardlinks` copies. */
  shared?: boolean;
  local?: boolean;
  hardlinks?: boolean;
  filter?: ByteString;
  checkout?: boolean;
  rejectShallow?: boolean;
  /** `key=value`, for the new repository. */
  config?: ByteString[];
  template?: string;
  refFormat?: RefFormat;
  uploadPack?: ByteString;
  /** False for a URL that came from a repository, which `protocol.allow` trusts less. */
  isUserInitiated?: boolean;
}

export interface CloneContext extends TransportHooks, Pick<ProgramScope, 'onOutput'> {
  env: Environment;
  configOverrides?: readonly ByteString[];
  /** For the checkout. Until then, all that the clone holds is the user's own doing. */
  policy?: ProgramPolicy;
}

export interface CloneResult {
  gitDir: string;
  workTree: string | null;
  /** The full name; null when detached. */
  branch: ByteString | null;
  head: ObjectId | null;
  isEmpty: boolean;
}

const repositoryVariables = /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|OBJECT_DIRECTORY)$/;

class Cloning {
  private repository?: Repository;
  private readonly layout: CloneLayout;
  private readonly url: ByteString;
  /** The objects of a source whose files can simply be taken. */
  private readonly localObjects?: string;

  constructor(
    private readonly request: CloneRequest,
    private readonly context: CloneContext,
    private readonly place: Place,
  ) {
    const { config } = place;
    const address = parseAddress(applyInsteadOf(config, request.url));
    assertProtocolAllowed(place, address.protocol);
    const isPath = address.protocol === 'file' && address.isPlainPath;
    const path = isPath ? localPathOf(place, address.path) : undefined;
    const isRewritten = applyInsteadOf(config, request.url) !== request.url;
    this.url = path && !isRewritten ? toByteString(path) : request.url;
    const isLimited = !!(request.depth ?? request.since ?? request.exclude?.length);
    if (path && request.local !== false && !isLimited && !request.filter) {
      this.localObjects = this.objectsOf(path);
    }
    const { mirror = false, branch, tags = true } = request;
    const origin = request.origin ?? config.get('clone.defaultRemoteName') ?? 'origin';
    const singleBranch = request.singleBranch ?? isLimited;
    this.layout = { origin, bare: !!request.bare || mirror, mirror, singleBranch, tags, branch };
    assertRemoteName(origin);
  }

  run(): CloneResult {
    const { request, context, layout } = this;
    const filter = checkedFilter(request.filter);
    let repository = this.create();
    const deepening = deepeningOf(repository, request);
    const policy = { isTrusted: () => true, usesLoginPath: context.policy?.usesLoginPath };
    const scopeFor = (it: Repository) => ({
      ...context,
      repository: it,
      programs: new Programs(it, policy),
    });
    const end = fetchEndOf(repository.config, layout.origin, request.uploadPack);
    const { head, isEmpty } = withSource(scopeFor(repository), end, (source) => {
      if (source.hash !== repository.hash) repository = this.create(source.hash);
      const prefixes = layout.mirror ? [] : ['HEAD', 'refs/heads/', 'refs/tags/'];
      const hasOwnSpecs = end.remote.fetch.length > 0;
      const { refs, unbornHead } = source.listRefs(hasOwnSpecs ? [] : prefixes);
      const table = new RemoteRefTable(refs, source.hash);
      const plan = planClone(repository, table, layout);
      const lenders = this.takeLocalObjects(repository);
      if (filter) registerPromisor(repository, layout.origin, filter);
      const isWhole = this.localObjects && plan.refs.every(({ id }) => repository.objects.has(id));
      const followsTags = layout.tags && layout.singleBranch;
      if (!isWhole || followsTags) {
        const options = { followsTags, deepening, filter, isPromisor: !!filter };
        const all = { ...options, mayBecomeShallow: true };
        plan.refs = downloadRefs(scopeFor(repository), source, table, plan.refs, all);
      }
      if (!deepening) this.assertDepthAccepted(repository);
      if (request.dissociate) this.dissociate(repository, lenders);
      const message = `clone: from ${toByteString(anonymousUrl(toDisplayText(this.url)))}`;
      const commit = writeClonedRefs(repository, plan, layout, { message, unbornHead });
      return { head: commit, isEmpty: plan.refs.length === 0 };
    });
    if (head && !layout.bare && request.checkout !== false) {
      fetchMissingObjectsOnDemand(repository, scopeFor(repository));
      this.checkOut(repository, head);
    }
    const { gitDir, workTree, refs } = repository;
    return { gitDir, workTree, branch: refs.currentBranch(), head, isEmpty };
  }

  close(): void {
    this.repository?.close();
  }

  /** Undefined for a bundle, and for a repository that lacks some of its own objects. */
  private objectsOf(path: string): string | undefined {
    if ([path, `${path}.bundle`].some((it) => unlessAbsent(() => lstatSync(it))?.isFile())) return;
    const source = openServedRepository(path, { env: this.place.env });
    try {
      const isLinked = lstatSync(source.objectsFolder).isSymbolicLink();
      if (isLinked || source.shallow.size > 0 || source.isPartialClone) return undefined;
      return source.objectsFolder;
    } finally {
      source.close();
    }
  }

  /** Settings can depend on the repository's place, so it is made before the remote's hash is known. */
  private create(hash?: HashAlgorithm): Repository {
    const { request, layout, url } = this;
    const { env, configOverrides } = this.place;
    const { folder, gitDir, template, refFormat } = request;
    this.close();
    for (const made of hash ? [folder, gitDir ?? folder] : []) emptyFolder(made);
    initRepository(folder, {
      ...{ bare: layout.bare, template, refFormat, objectFormat: hash?.name, configOverrides },
      env: gitDir ? { ...env, GIT_DIR: gitDir, GIT_WORK_TREE: folder } : env,
    });
    if (gitDir) writeFileSync(join(folder, '.git'), `gitdir: ${gitDir}\n`);
    const named = layout.bare ? { ...env, GIT_DIR: folder } : env;
    const repository = (this.repository = openRepository(folder, { env: named, configOverrides }));
    editConfig(repository, 'local', (document) => {
      if (gitDir) document.unset('core.worktree');
      for (const setting of request.config ?? []) {
        const [key] = setting.split('=');
        document.add(
          canonicalConfigKey(key),
          setting === key ? 'true' : setting.slice(key.length + 1),
        );
      }
      document.set(`remote.${layout.origin}.url`, url);
      if (!layout.tags) document.set(`remote.${layout.origin}.tagOpt`, '--no-tags');
    });
    return repository;
  }

  /** Gives the object folders that are borrowed from. */
  private takeLocalObjects(repository: Repository): string[] {
    const { references = [], optionalReferences = [], shared, hardlinks } = this.request;
    const { localObjects, context } = this;
    const lenders = [...references, ...optionalReferences].flatMap((path) => {
      try {
        const objects = this.objectsOf(resolve(this.place.cwd, path));
        if (objects) return objects;
        const message = `${path} lacks some of its history, so it cannot lend objects. Choose a full clone.`;
        throw new PlaitError('bad-argument', message);
      } catch (error) {
        if (references.includes(path) || !(error instanceof PlaitError)) throw error;
        context.onWarning?.(error.message);
        return [];
      }
    });
    if (localObjects && shared) lenders.push(localObjects);
    if (localObjects && !shared) {
      lenders.push(...copyObjects(repository, localObjects, { ...context, mayLink: hardlinks }));
    }
    for (const lender of lenders) borrowObjects(repository, lender);
    return lenders;
  }

  private dissociate(repository: Repository, lenders: string[]): void {
    const folders = new Set(lenders);
    for (const folder of folders) {
      for (const next of copyObjects(repository, folder, this.context)) folders.add(next);
    }
    rmSync(alternatesFileOf(repository.objectsFolder), { force: true });
    repository.objects.refresh();
  }

  private assertDepthAccepted({ config, commonDir }: Repository): void {
    const rejects = this.request.rejectShallow ?? config.getBoolean('clone.rejectShallow');
    if (!rejects || !existsSync(join(commonDir, 'shallow'))) return;
    const message = 'The remote is a shallow clone, which you asked to reject. Clone a full one.';
    throw new PlaitError('remote-refused', message);
  }

  private checkOut(repository: Repository, head: ObjectId): void {
    const { policy, onWarning, onOutput, throwIfCancelled, onProgress } = this.context;
    onProgress?.({ label: 'Checking out files', done: 0 });
    withWorktree(repository, { policy, onWarning, throwIfCancelled }, (worktree) => {
      switchTrees(worktree, { from: null, to: repository.objects.peelTo(head, 'tree') });
      const scope = { repository, programs: worktree.programs, onOutput, throwIfCancelled };
      try {
        notifyHook(scope, 'post-checkout', { args: [repository.hash.nullId, head, '1'] });
      } catch (error) {
        if (!hasErrorCode(error, 'untrusted')) throw error;
        onWarning?.('The post-checkout hook was not run, as this repository is not trusted yet.');
      }
    });
  }
}

/** As `git clone`. If it fails or is cancelled, all that it made is removed. */
export function clone(asked: CloneRequest, context: CloneContext): CloneResult {
  const folder = resolve(asked.cwd, asked.folder);
  const request = { ...asked, folder, gitDir: asked.gitDir && resolve(asked.cwd, asked.gitDir) };
  if (request.gitDir && (request.bare || request.mirror)) {
    throw new PlaitError('bad-argument', 'A bare clone has no separate Git folder.');
  }
  const kept = Object.entries(context.env).filter(([name]) => !repositoryVariables.test(name));
  const env = Object.fromEntries(kept);
  if (request.isUserInitiated === false) env.GIT_PROTOCOL_FROM_USER = '0';
  const place = userPlace(request.cwd, env, context.configOverrides);
  const cloning = new Cloning(request, context, place);
  const claims: FolderClaim[] = [];
  try {
    claims.push(new FolderClaim(folder));
    if (request.gitDir) claims.unshift(new FolderClaim(request.gitDir));
    return cloning.run();
  } catch (error) {
    cloning.close();
    for (const claim of claims) claim.restore();
    throw error;
  } finally {
    for (const claim of claims) claim.release();
    cloning.close();
  }
}
