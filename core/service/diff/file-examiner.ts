import { exists, type FileChange, type FileVersion } from '../../diff/change';
import { contentOf, hasBlob } from '../../diff/content';
import { parseDiffAlgorithm, type Driver } from '../../diff/drivers';
import type { FileDiffer } from '../../diff/file-diff';
import { defaultHeadingRules } from '../../diff/headings';
import type { LineDiffOptions } from '../../diff/lines';
import { splitMessage } from '../../format/commit';
import { hasErrorCode, PlaitError, toFailure } from '../../format/errors';
import { largestLfsPointer, parseLfsPointer } from '../../format/lfs-pointer';
import { decodeCommitText } from '../../format/text/text';
import { isRegularFile, Mode } from '../../format/tree';
import { inNestedRepository } from '../../worktree/nested';
import type { DiffBody, DiffLine, DiffOptions, FileDiff } from '../contract/diff';
import type { Span, TextBody, VersionFacts } from '../contract/diff';
import { describeMove } from '../submodules/moves';
import { ComparedText } from './compared-text';
import { imageTypeOf } from './file-kinds';
import { narrowedTo, outlineOfMerge, outlineOfPair, outlineOfText } from './outline';
import { TextVersion } from './text-version';

/** A change to show. For a combined diff, `before` is the first parent's version. */
export interface ShownChange extends FileChange {
  otherParents?: FileVersion[];
  /** In place of the usual hunks: the new version as it is, or just these lines of it. */
  shown?: 'whole' | Span[];
}

export interface ExaminedFile extends Pick<FileDiff, 'before' | 'after' | 'isImage'> {
  content: ComparedText | Exclude<DiffBody, TextBody>;
}

type Facts = Pick<FileDiff, 'before' | 'after'>;

export interface Effort {
  evenIfWithheld?: boolean;
  throwIfCancelled: () => void;
}

const largestComparedUnasked = 3 * 1024 * 1024;
const largestImage = 24 * 1024 * 1024;
/** The window holds a diff's runs, though not its text. */
const mostRuns = 300_000;

const typeNames: Record<number, VersionFacts['type'] | undefined> = {
  [Mode.executable]: 'executable',
  [Mode.symlink]: 'symlink',
  [Mode.submodule]: 'submodule',
};

/** Finds out what kind of change a file has, reading no more of it than that takes. */
export class FileExaminer {
  constructor(
    private readonly differ: FileDiffer,
    private readonly options: DiffOptions,
  ) {}

  /** What cannot be read is reported in the result, so that other files still show. */
  examine(change: ShownChange, effort: Effort): ExaminedFile {
    const facts = { before: factsOf(change.before), after: factsOf(change.after) };
    try {
      const content = this.contentOf(change, facts, effort);
      const isImage =
        imageTypeOf(change.after.path) !== undefined &&
        [facts.before, facts.after].every((version) => !version || isPicture(version));
      return { ...facts, isImage, content };
    } catch (error) {
      if (hasErrorCode(error, 'cancelled')) throw error;
      const content = { kind: 'unreadable', failure: toFailure(error) } as const;
      return { ...facts, isImage: false, content };
    }
  }

  imageUrl(file: FileVersion, type: string | undefined): string | null {
    const { reader } = this.differ;
    if (!type || !isRegularFile(file.mode) || reader.size(file) > largestImage) return null;
    return `data:${type};base64,${reader.read(file).toString('base64')}`;
  }

  /** Fills in `facts` as it learns them. */
  private contentOf(change: ShownChange, facts: Facts, effort: Effort): ExaminedFile['content'] {
    const { before, after, otherParents = [] } = change;
    const versions = [before, ...otherParents, after].filter(exists);
    if (before.id === after.id && otherParents.length === 0) return { kind: 'identical' };
    const present = [facts.before, facts.after].filter((version) => version !== null);
    if (facts.before) Object.assign(facts.before, this.inspect(before));
    if (facts.after) Object.assign(facts.after, this.inspect(after));
    if (present.every(({ type }) => type === 'submodule')) {
      const read = () => describeMove(this.differ.repository, after.path, before.id, after.id);
      return { kind: 'submodule', move: present.length > 1 ? unlessUnreadable(read) : undefined };
    }
    if (present.some(({ lfs }) => lfs)) return { kind: 'lfs' };

    const driver = this.driverOf(exists(after) ? after : before);
    if (!effort.evenIfWithheld) {
      const isBitmap = /^image\/(?!svg)/.test(imageTypeOf(after.path) ?? '');
      if (isBitmap && versions.every(({ mode }) => isRegularFile(mode))) return { kind: 'binary' };
      const sizes = versions.filter(hasBlob).map((file) => this.differ.reader.size(file));
      if (Math.max(...sizes) > largestComparedUnasked) return { kind: 'withheld', reason: 'size' };
    }
    const texts = [before, ...otherParents, after].map((file) => {
      effort.throwIfCancelled();
      return TextVersion.of(contentOf(this.differ.reader, file));
    });
    if (!texts.every((text) => text !== null)) return { kind: 'binary' };
    if (driver.isBinary && !effort.evenIfWithheld && !change.shown)
      return { kind: 'withheld', reason: 'attributes' };
    if (facts.before) Object.assign(facts.before, texts[0].facts);
    if (facts.after) Object.assign(facts.after, texts[texts.length - 1].facts);
    return this.compare(texts, driver, notableEndings(present), change.shown, effort);
  }

  private compare(
    texts: TextVersion[],
    driver: Driver,
    notableEndings: DiffLine['ending'][],
    shown: ShownChange['shown'],
    { throwIfCancelled }: Effort,
  ): ComparedText {
    const { algorithm, ignoreWhitespace } = this.options;
    const configured = this.differ.repository.config.get('diff.algorithm') ?? 'default';
    const options: LineDiffOptions = {
      algorithm: algorithm ?? driver.algorithm ?? parseDiffAlgorithm(configured),
      ignoreWhitespace: ignoreWhitespace ? 'all' : undefined,
      throwIfCancelled,
    };
    const parents = texts.map(({ data }) => data);
    const result = parents.pop()!;
    const whole =
      shown === 'whole'
        ? outlineOfText(result)
        : parents.length > 1
          ? outlineOfMerge(parents, result, options)
          : outlineOfPair(parents[0], result, options);
    const outline = Array.isArray(shown) ? narrowedTo(whole, shown) : whole;
    if (outline.runs.length > mostRuns) {
      const message = `This file changed in over ${(mostRuns / 3).toLocaleString('en-US')} places, more than the window can show. Read its patch with plait-git diff.`;
      throw new PlaitError('limit-exceeded', message);
    }
    const headingRules = driver.headingRules ?? defaultHeadingRules;
    return new ComparedText(outline, texts, { headingRules, ignoreWhitespace, notableEndings });
  }

  private inspect(file: FileVersion): Partial<VersionFacts> {
    if (file.mode === Mode.submodule) return { subject: this.submoduleSubject(file) };
    const { reader } = this.differ;
    const size = reader.size(file);
    const mayBePointer = isRegularFile(file.mode) && size <= largestLfsPointer;
    return { size, lfs: mayBePointer ? parseLfsPointer(reader.read(file)) : undefined };
  }

  private submoduleSubject({ path, id }: FileVersion): string | undefined {
    const read = () =>
      inNestedRepository(this.differ.repository, path, ({ objects }) => {
        const commit = objects.readCommit(id);
        return decodeCommitText(splitMessage(commit.message).subject, commit);
      });
    return unlessUnreadable(read) ?? undefined;
  }

  /** A partial clone may lack the attribute files. */
  private driverOf(file: FileVersion): Driver {
    return unlessUnreadable(() => this.differ.drivers.of(file)) ?? {};
  }
}

/** For extras, whose absence must not hide what they decorate. */
export function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof PlaitError && error.code !== 'cancelled') return undefined;
    throw error;
  }
}

function factsOf(file: FileVersion): VersionFacts | null {
  return exists(file) ? { id: file.id, type: typeNames[file.mode] ?? 'file' } : null;
}

function isPicture({ type, size, lfs }: VersionFacts): boolean {
  return type !== 'symlink' && !lfs && size !== undefined && size > 0 && size <= largestImage;
}

function notableEndings(versions: VersionFacts[]): DiffLine['ending'][] {
  if (versions.every(({ type }) => type === 'symlink')) return [];
  const endings = new Set(versions.flatMap(({ endings }) => endings ?? []));
  return endings.size > 1 || endings.has('mixed') ? ['none', 'LF', 'CRLF'] : ['none'];
}
