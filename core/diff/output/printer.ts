import type { ByteString } from '../../format/bytes';
import { quotePath } from '../../format/quote';
import { abbreviator, type Abbreviator } from '../../store/objects/abbreviation';
import type { FileVersion } from '../change';
import type { FileDiffer } from '../file-diff';
import type { OutputOptions, Write } from './options';

/** What every format needs: where to write, and how to spell paths and ids. */
export class Printer {
  /** Ends a record, and separates its paths. */
  readonly terminator: ByteString;
  readonly separator: ByteString;
  /** Starts an unchanged line that is empty. */
  readonly emptyLineMark: ByteString;
  private readonly quoteHighBytes: boolean;
  private readonly shorten: Abbreviator;

  constructor(
    readonly differ: FileDiffer,
    readonly options: OutputOptions,
    readonly write: Write,
  ) {
    const { config } = differ.repository;
    this.terminator = options.nulTerminated ? '\0' : '\n';
    this.separator = options.nulTerminated ? '\0' : '\t';
    this.emptyLineMark = config.getBoolean('diff.suppressBlankEmpty') ? '' : ' ';
    this.quoteHighBytes = config.getBoolean('core.quotePath') ?? true;
    this.shorten = abbreviator(differ.repository, options.abbrev);
  }

  quote(path: ByteString): ByteString {
    return quotePath(path, this.quoteHighBytes);
  }

  /** A path in a record, which `-z` leaves as it is. */
  field(path: ByteString): ByteString {
    return this.options.nulTerminated ? path : this.quote(path);
  }

  oldLabel(path: ByteString): ByteString {
    return this.quote((this.options.oldPrefix ?? 'a/') + path);
  }

  newLabel(path: ByteString): ByteString {
    return this.quote((this.options.newPrefix ?? 'b/') + path);
  }

  rawId(file: FileVersion): string {
    const id = file.inWorkTree ? this.differ.repository.hash.nullId : file.id;
    return this.options.abbreviateRaw ? this.shorten(id) : id;
  }

  indexId(file: FileVersion): string {
    return this.options.fullIndex ? file.id : this.shorten(file.id);
  }
}
