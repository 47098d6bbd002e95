import type { ByteString } from '../format/bytes';
import { parentOf } from '../format/path';
import {
  lastMatchingRule,
  parseIgnoreRules,
  type IgnoreRule,
} from '../format/patterns/ignore-rules';
import { readFileIfPresent } from '../store/disk/files';
import type { Repository } from '../store/repository';

/** Which paths belong in the working tree. Cone mode writes ordinary patterns, so this reads both. */
export class SparseCheckout {
  private readonly folders = new Map<ByteString, boolean>([['', false]]);
  /** A cone's rules are all about folders, which spares trying them on every file. */
  private readonly fileRules: IgnoreRule[];

  private constructor(private readonly rules: IgnoreRule[]) {
    this.fileRules = rules.filter(({ text }) => !text.endsWith('/'));
  }

  /** Null when the checkout is not sparse. */
  static of({ config, gitDir }: Repository): SparseCheckout | null {
    if (!config.getBoolean('core.sparseCheckout')) return null;
    const data = readFileIfPresent(`${gitDir}/info/sparse-checkout`);
    const ignoreCase = config.getBoolean('core.ignoreCase') ?? false;
    return data && new SparseCheckout(parseIgnoreRules(data, '', '', ignoreCase));
  }

  includes(path: ByteString, isFolder = false): boolean {
    const rule = lastMatchingRule(isFolder ? this.rules : this.fileRules, path, isFolder);
    if (rule) return !rule.isNegated;
    const folder = parentOf(path);
    const isIncluded = this.folders.get(folder) ?? this.includes(folder, true);
    this.folders.set(folder, isIncluded);
    return isIncluded;
  }
}
