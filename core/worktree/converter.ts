import type { ByteString } from '../format/bytes';
import { hasErrorCode, PlaitError } from '../format/errors';
import type { Index } from '../format/index-file/index-state';
import { hashObject } from '../format/object';
import { describePaths } from '../format/path';
import type { AttributeValue } from '../format/patterns/attribute-rules';
import { collapseIdent, expandIdent } from '../format/text/ident';
import {
  countLineEndings,
  crlfToLf,
  gainsCrlf,
  lfToCrlf,
  type LineEndingRule,
  type LineEndings,
} from '../format/text/line-endings';
import { isRegularFile } from '../format/tree';
import type { Attributes } from '../store/attributes';
import type { Repository } from '../store/repository';
import { decodeWorkingFile, encodeWorkingFile } from './encoding';
import type { Filters } from './filters';

export interface CleanOptions {
  /** The result is to be stored, so `core.safecrlf` applies. */
  isStoring?: boolean;
  /** Converts line ends even where the staged file has CRLF. */
  renormalize?: boolean;
}

interface Conversion {
  filter: ByteString | null;
  encoding: ByteString | null;
  lineEndings: LineEndingRule | null;
  ident: boolean;
}

/** What `text` or the older `crlf` says, if it says anything. */
export function textAttribute(attributes: Map<string, AttributeValue>) {
  return [attributes.get('text'), attributes.get('crlf')].find(
    (value) => typeof value === 'boolean' || value === 'auto' || value === 'input',
  );
}

/** Turns a working file into a blob and back. For regular files only. */
export class Converter {
  private readonly autocrlf: boolean | 'input';
  private readonly prefersCrlf: boolean;

  constructor(
    private readonly repository: Repository,
    readonly attributes: Attributes,
    private readonly index: Index,
    private readonly filters: Filters,
    private readonly warn: (message: string) => void,
  ) {
    this.autocrlf = repository.config.getBooleanOr('core.autocrlf', 'input') ?? false;
    const eol = repository.config.get('core.eol')?.toLowerCase();
    const isCrlfNative = eol === 'crlf' || (eol !== 'lf' && process.platform === 'win32');
    this.prefersCrlf = this.autocrlf === false ? isCrlfNative : this.autocrlf === true;
  }

  /** Whether the working file and its blob are always the same bytes. */
  isVerbatim(path: ByteString): boolean {
    const { encoding, lineEndings, ident } = this.conversionOf(path);
    return !encoding && !lineEndings && !ident && !this.runsFilter(path);
  }

  /** Whether `toBlob` would start a program. */
  runsFilter(path: ByteString): boolean {
    const { filter } = this.conversionOf(path);
    return filter !== null && this.filters.isActive(filter, 'clean');
  }

  toBlob(path: ByteString, content: Buffer, options: CleanOptions = {}): Buffer {
    const { filter, encoding, lineEndings, ident } = this.conversionOf(path);
    if (filter && options.isStoring) this.filters.assertDefined(filter, path);
    let data = filter ? this.filters.apply(filter, 'clean', path, content) : content;
    if (encoding && data.length > 0) {
      data = this.recode(decodeWorkingFile, path, encoding, data, options.isStoring);
    }
    if (lineEndings) data = this.normalize(path, data, lineEndings, options);
    return ident ? collapseIdent(data) : data;
  }

  toWorkingFile(path: ByteString, blob: Buffer): Buffer {
    const { filter, encoding, lineEndings, ident } = this.conversionOf(path);
    let data = ident
      ? expandIdent(blob, () => hashObject('blob', blob, this.repository.hash))
      : blob;
    if (lineEndings?.checksOutCrlf) {
      const endings = countLineEndings(data);
      if (gainsCrlf(endings, lineEndings)) data = lfToCrlf(data, endings);
    }
    if (encoding && data.length > 0) data = this.recode(encodeWorkingFile, path, encoding, data);
    return filter ? this.filters.apply(filter, 'smudge', path, data) : data;
  }

  /** Content that does not fit its encoding can be compared and checked out, but never stored. */
  private recode(
    convert: typeof decodeWorkingFile,
    path: ByteString,
    encoding: ByteString,
    data: Buffer,
    isStoring = false,
  ): Buffer {
    try {
      return convert(path, encoding, data);
    } catch (error) {
      if (isStoring || !hasErrorCode(error, 'bad-encoding')) throw error;
      this.warn(error.message);
      return data;
    }
  }

  private normalize(path: ByteString, data: Buffer, rule: LineEndingRule, options: CleanOptions) {
    if (!options.isStoring && !data.includes('\r\n')) return data;
    const endings = countLineEndings(data);
    if (rule.isAutomatic && endings.isBinary) return data;
    const converts =
      endings.crlf > 0 &&
      !(rule.isAutomatic && !options.renormalize && this.isStagedWithCrlf(path));
    if (options.isStoring && !options.renormalize) {
      const stored = { ...endings, crlf: 0, loneLf: endings.loneLf + endings.crlf };
      this.checkReversible(path, endings, gainsCrlf(converts ? stored : endings, rule), converts);
    }
    return converts ? crlfToLf(data) : data;
  }

  private checkReversible(
    path: ByteString,
    had: LineEndings,
    gains: boolean,
    loses: boolean,
  ): void {
    if (gains ? had.loneLf === 0 : !loses) return;
    const [from, to] = gains ? ['LF', 'CRLF'] : ['CRLF', 'LF'];
    const cause = `In ${describePaths([path])}, ${from} will be replaced by ${to} at the next checkout`;
    const safecrlf = this.repository.config.getBooleanOr('core.safecrlf', 'warn') ?? 'warn';
    if (safecrlf === 'warn') this.warn(`${cause}.`);
    if (safecrlf !== true) return;
    throw new PlaitError(
      'bad-encoding',
      `${cause}, which core.safecrlf forbids. Change its line ends to ${to}, or change that setting.`,
      { paths: [path] },
    );
  }

  private isStagedWithCrlf(path: ByteString): boolean {
    const entry = this.index.ours(path);
    if (!entry || !isRegularFile(entry.mode)) return false;
    const { crlf, isBinary } = countLineEndings(this.repository.objects.readBlob(entry.id));
    return crlf > 0 && !isBinary;
  }

  private conversionOf(path: ByteString): Conversion {
    const attributes = this.attributes.of(path);
    const [filter, encoding] = [attributes.get('filter'), attributes.get('working-tree-encoding')];
    return {
      filter: typeof filter === 'string' ? filter : null,
      encoding: typeof encoding === 'string' && !/^(utf-?8)?$/i.test(encoding) ? encoding : null,
      lineEndings: this.lineEndingRule(attributes),
      ident: attributes.get('ident') === true,
    };
  }

  private lineEndingRule(attributes: Map<string, AttributeValue>): LineEndingRule | null {
    const text = textAttribute(attributes);
    if (text === false) return null;
    const eol = attributes.get('eol');
    if (eol === 'lf' || eol === 'crlf') {
      return { isAutomatic: text === 'auto', checksOutCrlf: eol === 'crlf' };
    }
    if (text === undefined && !this.autocrlf) return null;
    return {
      isAutomatic: text === undefined || text === 'auto',
      checksOutCrlf: text !== 'input' && this.prefersCrlf,
    };
  }
}
