import { asciiLowerCase, toDisplayText, type ByteString } from '../format/bytes';
import { hasErrorCode, PlaitError } from '../format/errors';
import { isRegularFile } from '../format/tree';
import { Attributes, type AttributeSource } from '../store/attributes';
import type { Repository } from '../store/repository';
import type { FileVersion } from './change';
import { parseHeadingRules, type HeadingRule } from './headings';
import { languages } from './languages';
import { diffAlgorithms, type DiffAlgorithm } from './sequences';

/** What a file's `diff` attribute asks for. Programs that a driver names are never run. */
export interface Driver {
  /** Unset, the content decides. */
  isBinary?: boolean;
  headingRules?: HeadingRule[];
  algorithm?: DiffAlgorithm;
}

/** Reads `diff.algorithm` and `--diff-algorithm`. */
export function parseDiffAlgorithm(name: ByteString): DiffAlgorithm {
  const wanted = asciiLowerCase(name);
  const algorithm = wanted === 'default' ? 'myers' : diffAlgorithms.find((it) => it === wanted);
  if (algorithm) return algorithm;
  throw new PlaitError(
    'bad-argument',
    `There is no diff algorithm '${toDisplayText(name)}'. Use one of ${diffAlgorithms.join(', ')}.`,
  );
}

/** Remembers the attribute files it reads, so make a new one for each operation. */
export class Drivers {
  private attributes?: Attributes;
  private readonly byName = new Map<ByteString, Driver>();

  constructor(
    private readonly repository: Repository,
    private readonly attributeSource?: AttributeSource,
  ) {}

  of(file: Pick<FileVersion, 'path' | 'mode'>): Driver {
    if (!isRegularFile(file.mode)) return this.named('default');
    this.attributes ??= new Attributes(this.repository, this.attributeSource);
    const value = this.attributes.of(file.path).get('diff') ?? 'default';
    return typeof value === 'boolean' ? { isBinary: !value } : this.named(value);
  }

  private named(name: ByteString): Driver {
    const driver = this.byName.get(name) ?? this.load(name);
    this.byName.set(name, driver);
    return driver;
  }

  private load(name: ByteString): Driver {
    const { config } = this.repository;
    const isBinary = config.getBooleanOr(`diff.${name}.binary`, 'auto');
    const algorithm = config.get(`diff.${name}.algorithm`);
    return {
      isBinary: isBinary === 'auto' ? undefined : isBinary,
      headingRules:
        this.configuredRules(`diff.${name}.xfuncname`, 'extended') ??
        this.configuredRules(`diff.${name}.funcname`, 'basic') ??
        languages.get(name)?.(),
      algorithm: algorithm === undefined ? undefined : parseDiffAlgorithm(algorithm),
    };
  }

  private configuredRules(key: ByteString, syntax: 'basic' | 'extended') {
    const setting = this.repository.config.get(key);
    try {
      return setting === undefined ? undefined : parseHeadingRules(setting, syntax);
    } catch (error) {
      if (!hasErrorCode(error, 'bad-argument')) throw error;
      const message = `${error.message} Correct the setting ${toDisplayText(key)}.`;
      throw new PlaitError('bad-config', message, { key });
    }
  }
}
