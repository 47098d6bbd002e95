import { toBuffer, toByteString, type ByteString } from '../format/bytes';
import type { Index } from '../format/index-file/index-state';
import { parentOf } from '../format/path';
import {
  lastMatchingRule,
  parseIgnoreRules,
  type IgnoreRule,
} from '../format/patterns/ignore-rules';
import { isRegularFile } from '../format/tree';
import { readRulesFile, userRulesPath } from '../store/attributes';
import { pathInside } from '../store/discovery';
import { readFileIfPresent } from '../store/disk/files';
import type { Repository } from '../store/repository';

interface IgnoreOptions {
  /** Whether `.gitignore` files, `info/exclude` and the user's own file count. They do by default. */
  standard?: boolean;
  /** Patterns that outrank all of those, as given to `--exclude`. */
  patterns?: readonly ByteString[];
}

interface FolderRules {
  /** Weakest first. */
  rules: readonly IgnoreRule[];
  /** What ignores the folder itself, or one above it. Nothing inside can undo that. */
  ignoredBy: IgnoreRule | null;
}

/** Remembers each file it reads, so make a new one for each operation. */
export class IgnoreRules {
  private readonly root: string;
  private readonly ignoreCase: boolean;
  private readonly isStandard: boolean;
  private readonly overrides: IgnoreRule[];
  private readonly folders = new Map<ByteString, FolderRules>();

  /** `index` supplies the `.gitignore` files that a sparse checkout leaves out. */
  constructor(
    private readonly repository: Repository,
    private readonly index: Index,
    { standard = true, patterns = [] }: IgnoreOptions = {},
  ) {
    this.root = repository.requireWorkTree();
    this.ignoreCase = repository.config.getBoolean('core.ignoreCase') ?? false;
    this.isStandard = standard;
    this.overrides = parseIgnoreRules(toBuffer(patterns.join('\n')), '', '', this.ignoreCase);
  }

  /** Says nothing of whether the path is tracked. */
  isIgnored(path: ByteString, isFolder: boolean): boolean {
    return this.ruleFor(path, isFolder)?.isNegated === false;
  }

  /** The rule that decides, which may be a negated one. */
  ruleFor(path: ByteString, isFolder: boolean): IgnoreRule | null {
    const { rules, ignoredBy } = this.rulesIn(parentOf(path));
    return (
      ignoredBy ??
      lastMatchingRule(this.overrides, path, isFolder) ??
      lastMatchingRule(rules, path, isFolder)
    );
  }

  private rulesIn(folder: ByteString): FolderRules {
    let known = this.folders.get(folder);
    if (!known) this.folders.set(folder, (known = this.load(folder)));
    return known;
  }

  private load(folder: ByteString): FolderRules {
    const rule = folder === '' ? null : this.ruleFor(folder, true);
    if (rule && !rule.isNegated) return { rules: [], ignoredBy: rule };
    if (!this.isStandard) return { rules: [], ignoredBy: null };
    const inherited = folder === '' ? this.outsideRules() : this.rulesIn(parentOf(folder)).rules;
    const base = folder === '' ? '' : `${folder}/`;
    const source = `${base}.gitignore`;
    const data = readRulesFile(this.root, source) ?? this.readSkipped(source);
    const own = data && parseIgnoreRules(data, source, base, this.ignoreCase);
    return { rules: own ? [...inherited, ...own] : inherited, ignoredBy: null };
  }

  private readSkipped(path: ByteString): Buffer | null {
    const entry = this.index.get(path);
    if (!entry?.skipWorktree || !isRegularFile(entry.mode)) return null;
    return this.repository.objects.readBlob(entry.id);
  }

  private outsideRules(): IgnoreRule[] {
    const users = userRulesPath(this.repository, 'core.excludesFile', 'ignore');
    return [users, `${this.repository.commonDir}/info/exclude`].flatMap((path) => {
      const data = path && readFileIfPresent(path);
      if (!data) return [];
      const source = toByteString(pathInside(this.root, path) ?? path);
      return parseIgnoreRules(data, source, '', this.ignoreCase);
    });
  }
}
