import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import type { CommandLine, SequenceItem } from '../../format/command-line';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import { PlaitError } from '../../format/errors';
import { badOptionValue, either, flag, inOrder, option } from '../../format/options';
import { RefSelector, refSelectionOptions } from '../../history/revisions/ref-selection';
import { isBadRevision } from '../../history/revisions/revision';
import { couldBePath, requirePath } from '../../history/revisions/revision-arguments';
import { expandRange, type NamedRevision } from '../../history/revisions/revision-range';
import { refsNamedBy } from '../../history/revisions/revision-refs';
import { abbreviator } from '../../store/objects/abbreviation';
import { shortenRefName } from '../../store/refs/ref-names';
import { readAbbreviation } from '../abbrev-option';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { factOf, factOptions, type Fact, type PathFormat } from '../repository-facts';

/** These affect only the revisions that follow them. */
const spellingOptions = {
  spelling: either(
    inOrder('--symbolic', 'print names as they were given'),
    inOrder('--symbolic-full-name', 'print the full names of refs'),
    inOrder('--abbrev-ref[=<strict|loose>]', 'print their shortest unambiguous names'),
  ),
};

const options = {
  verify: flag('--verify', 'expect exactly one object'),
  quiet: flag('-q, --quiet', 'with --verify, fail silently with status 1'),
  short: option('--short[=<n>]', 'as --verify, and shorten the id', readAbbreviation),
  ...spellingOptions,
  ...refSelectionOptions,
  since: inOrder('--since, --after <date>', 'print the date as --max-age'),
  until: inOrder('--until, --before <date>', 'print the date as --min-age'),
  ...factOptions,
  pathFormat: inOrder('--path-format <absolute|relative>', 'how the paths that follow are printed'),
};

type Line = CommandLine<typeof options>;
type OptionItem = Extract<SequenceItem, { key: string }>;

function isFact(key: string): key is Fact {
  return key in factOptions;
}

class Session {
  private readonly selector: RefSelector;
  private readonly verifies: boolean;
  /** Held back until it is known that there is just one. */
  private readonly verified: NamedRevision[] = [];
  private spelling: OptionItem | undefined;
  private pathFormat: PathFormat | undefined;
  private isAmongPaths = false;

  constructor(
    private readonly context: Context,
    private readonly line: Line,
  ) {
    this.selector = new RefSelector(context.repository);
    this.verifies = line.options.verify === true || line.options.short !== undefined;
  }

  run(): void {
    const { sequence, afterDashes } = this.line;
    for (const item of sequence) {
      if ('operand' in item) this.takeOperand(item.operand);
      else this.takeOption(item);
    }
    if (this.verifies && this.verified.length !== 1) {
      throw new PlaitError('unknown-revision', 'Exactly one revision is needed here.');
    }
    if (this.verifies) this.print(this.verified);
    else if (afterDashes) for (const text of ['--', ...afterDashes]) this.context.stdout.line(text);
  }

  private takeOperand(operand: ByteString): void {
    const { repository, stdout, warn } = this.context;
    try {
      if (!this.isAmongPaths) {
        return this.accept(
          expandRange(repository, operand, this.line.options.quiet ? {} : { warn }),
        );
      }
    } catch (error) {
      if (!isBadRevision(error) || this.verifies || this.line.afterDashes) throw error;
      stdout.line(operand);
      if (!couldBePath(repository, operand)) throw error;
      this.isAmongPaths = true;
      return;
    }
    stdout.line(operand);
    requirePath(repository, operand);
  }

  /** Prints what is included before what is excluded, and the right of `A...B` before its left. */
  private accept(range: NamedRevision[]): void {
    const rank = ({ exclude, role }: NamedRevision) => (exclude ? 2 : role === 'left' ? 1 : 0);
    const revisions = this.selector.applyNot(range.sort((a, b) => rank(a) - rank(b)));
    if (this.verifies) this.verified.push(...revisions);
    else this.print(revisions);
  }

  private takeOption(item: OptionItem): void {
    const { repository, stdout } = this.context;
    const { key, value } = item;
    if (isFact(key)) {
      const answer = factOf(repository, key, value, this.pathFormat);
      if (answer !== null) stdout.line(toByteString(answer));
    } else if (key === 'since' || key === 'until') {
      const { time } = parseHumanDate(value ?? '', clockOf(repository.env));
      stdout.line(`--${key === 'since' ? 'max' : 'min'}-age=${time}`);
    } else if (key === 'pathFormat') {
      if (value !== 'absolute' && value !== 'relative')
        throw badOptionValue(item, 'absolute or relative');
      this.pathFormat = value;
    } else if (key === 'spelling') {
      if (value && !/^(strict|loose)$/.test(value)) throw badOptionValue(item, 'strict or loose');
      if (this.spelling?.name !== '--abbrev-ref') this.spelling = item;
    } else {
      this.print(this.selector.take(item) ?? []);
    }
  }

  private print(revisions: NamedRevision[]): void {
    const { short } = this.line.options;
    const spellId = abbreviator(this.context.repository, short ? short.length : Infinity);
    for (const { id, name, exclude } of revisions) {
      const text = this.spelling ? this.spellName(name, this.spelling) : spellId(id);
      if (text !== null) this.context.stdout.line((exclude ? '^' : '') + text);
    }
  }

  /** Null for a name that is not exactly one ref. */
  private spellName(name: ByteString, spelling: OptionItem): ByteString | null {
    if (spelling.name === '--symbolic') return name;
    const { repository } = this.context;
    const meanings = refsNamedBy(repository, name);
    if (meanings.length > 1) this.context.report('error', `'${toDisplayText(name)}' is ambiguous.`);
    if (meanings.length !== 1) return null;
    if (spelling.name !== '--abbrev-ref') return meanings[0];
    const isUsuallyStrict = repository.config.getBoolean('core.warnAmbiguousRefs') ?? true;
    const isStrict = spelling.value ? spelling.value === 'strict' : isUsuallyStrict;
    return shortenRefName(repository.refs, meanings[0], isStrict);
  }
}

export default defineCommand({
  summary: 'Turn revisions into ids, and say where the repository is',
  usage: ['[<options>] [<revision>...] [[--] <path>...]'],
  options,
  run(context, line) {
    const { verify, short, quiet } = line.options;
    try {
      new Session(context, line).run();
      return 0;
    } catch (error) {
      if (quiet && (verify || short) && isBadRevision(error)) return 1;
      throw error;
    }
  },
});
