import { isBinary } from '../format/text/binary';
import type { AttributeSource } from '../store/attributes';
import type { Repository } from '../store/repository';
import { exists, type FileChange, type FileVersion } from './change';
import { blobReader, contentOf, hasBlob, type ContentReader } from './content';
import { Drivers } from './drivers';
import { defaultHeadingRules, type HeadingRule } from './headings';
import { groupHunks, type Hunk, type HunkOptions } from './hunks';
import { diffLines, type LineDiff, type LineDiffOptions } from './lines';
import type { DiffAlgorithm } from './sequences';

export interface FileDiffOptions extends Omit<LineDiffOptions, 'skipCommonTail'>, HunkOptions {
  /** From `diff.algorithm`: it gives way to a driver's, which gives way to `algorithm`. */
  defaultAlgorithm?: DiffAlgorithm;
  /** Treats every file as text. */
  text?: boolean;
}

interface TextDiff extends LineDiff {
  hunks: Hunk[];
  headingRules: HeadingRule[];
}

const defaultBigFileThreshold = 512 * 1024 * 1024;

/** Compares the content of files as a repository's attributes ask. Make one for each operation. */
export class FileDiffer {
  readonly reader: ContentReader;
  readonly drivers: Drivers;
  private readonly bigFileThreshold: number;

  constructor(
    readonly repository: Repository,
    options: { reader?: ContentReader; attributes?: AttributeSource } = {},
  ) {
    this.reader = options.reader ?? blobReader(repository.objects);
    this.drivers = new Drivers(repository, options.attributes);
    this.bigFileThreshold =
      repository.config.getInteger('core.bigFileThreshold') ?? defaultBigFileThreshold;
  }

  /** Null when either side is binary. */
  diff({ before, after }: FileChange, options: FileDiffOptions = {}): TextDiff | null {
    const oldData = this.textOf(before, options);
    const newData = oldData && this.textOf(after, options);
    if (!oldData || !newData) return null;
    const [first, second] = (exists(before) ? [before, after] : [after]).map((file) =>
      this.drivers.of(file),
    );
    const diff = diffLines(oldData, newData, {
      ...options,
      algorithm: options.algorithm ?? first.algorithm ?? options.defaultAlgorithm,
      skipCommonTail: options.context === 0,
    });
    const headingRules = first.headingRules ?? second?.headingRules ?? defaultHeadingRules;
    return { ...diff, hunks: groupHunks(diff, options), headingRules };
  }

  /** The content; null if it is binary, which may be known without reading it. */
  textOf(file: FileVersion, options: Pick<FileDiffOptions, 'text'> = {}): Buffer | null {
    const declaredBinary = options.text || !hasBlob(file) ? false : this.drivers.of(file).isBinary;
    if (declaredBinary ?? this.reader.size(file) > this.bigFileThreshold) return null;
    const data = contentOf(this.reader, file);
    return (declaredBinary ?? isBinary(data)) ? null : data;
  }
}
