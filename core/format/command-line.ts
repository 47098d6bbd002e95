import { toDisplayText, type ByteString } from './bytes';
import {
  UsageError,
  type OptionForm,
  type OptionSet,
  type OptionUse,
  type OptionValues,
} from './options';

/** An operand, or the use of an `inOrder` option under its key in the option set. */
export type SequenceItem = { operand: ByteString } | ({ key: string } & OptionUse);

export interface CommandLine<Options extends OptionSet> {
  options: OptionValues<Options>;
  /** Every argument that is no option, from both sides of `--`. */
  operands: ByteString[];
  beforeDashes: ByteString[];
  /** Null when there is no `--`. */
  afterDashes: ByteString[] | null;
  /** What precedes `--`, where the order of options and operands matters. */
  sequence: SequenceItem[];
}

interface ParseSettings {
  /** Everything from the first operand on is an operand, as after the name of a subcommand. */
  stopAtOperand?: boolean;
  /** Called in place of failing. */
  onUnknownOption?: (argument: ByteString) => void;
}

interface NamedForm {
  key: string;
  form: OptionForm<unknown>;
  takes: 'nothing' | 'required' | 'optional';
  negated: boolean;
}

const numberName = '-<n>';

function indexByName(options: OptionSet): Map<string, NamedForm> {
  const forms = new Map<string, NamedForm>();
  const add = (name: string, named: NamedForm) => {
    if (forms.has(name)) throw new Error(`Option ${name} is declared twice`);
    forms.set(name, named);
  };
  for (const [key, option] of Object.entries(options)) {
    for (const form of option) {
      const [, names, value] = /^(.*?)((?<!,) <.*|\[=?<.*)?$/.exec(form.spelling) ?? [];
      const takes = !value ? 'nothing' : value[0] === '[' ? 'optional' : 'required';
      for (const name of names.split(', ')) {
        add(name.replace('[no-]', ''), { key, form, takes, negated: false });
        if (!name.includes('[no-]')) continue;
        add(name.replace('[no-]', 'no-'), { key, form, takes: 'nothing', negated: true });
      }
    }
  }
  return forms;
}

class Parser {
  readonly values: Record<string, unknown> = {};
  readonly sequence: SequenceItem[] = [];
  private readonly forms: Map<string, NamedForm>;
  /** Last first, so that a shell's expansion of 100,000 paths is taken in linear time. */
  private readonly pending: ByteString[];

  constructor(
    options: OptionSet,
    args: readonly ByteString[],
    private readonly settings: ParseSettings,
  ) {
    this.forms = indexByName(options);
    this.pending = [...args].reverse();
  }

  /** Reads up to `--` and gives what follows it. */
  run(): ByteString[] | null {
    let optionsEnded = false;
    for (let next = this.pending.pop(); next !== undefined; next = this.pending.pop()) {
      if (next === '--' && !(optionsEnded && this.settings.stopAtOperand)) {
        return this.pending.reverse();
      }
      if (optionsEnded || next === '-' || !next.startsWith('-')) {
        this.sequence.push({ operand: next });
        optionsEnded ||= this.settings.stopAtOperand === true;
      } else if (next === '--end-of-options') optionsEnded = true;
      else if (next.startsWith('--')) this.readLong(next);
      else this.readBundle(next);
    }
    return null;
  }

  private readLong(argument: ByteString): void {
    const equals = argument.indexOf('=');
    const name = equals < 0 ? argument : argument.slice(0, equals);
    const named = this.forms.get(name);
    if (!named) return this.refuse(name, argument);
    if (equals >= 0 && named.takes === 'nothing') {
      throw new UsageError(`Option ${name} takes no value.`);
    }
    this.apply(named, name, equals < 0 ? undefined : argument.slice(equals + 1));
  }

  private readBundle(argument: ByteString): void {
    for (let rest = argument.slice(1); rest !== '';) {
      const digits = this.forms.has(numberName) ? /^\d+/.exec(rest)?.[0] : undefined;
      const name = digits ? numberName : `-${rest[0]}`;
      const named = this.forms.get(name);
      if (!named) return this.refuse(name, argument);
      rest = rest.slice(digits?.length ?? 1);
      if (!digits && named.takes !== 'nothing') return this.apply(named, name, rest || undefined);
      this.apply(named, name, digits);
    }
  }

  private apply({ key, form, takes, negated }: NamedForm, name: string, attached?: ByteString) {
    const value = attached ?? (takes === 'required' ? this.pending.pop() : undefined);
    if (value === undefined && takes === 'required') {
      throw new UsageError(`Option ${name} needs a value.`);
    }
    const use = { name, value, negated };
    if (form.expansion) this.pending.push(...[...form.expansion].reverse());
    else this.values[key] = form.read(use, this.values[key]);
    if (form.inOrder) this.sequence.push({ key, ...use });
  }

  private refuse(name: ByteString, argument: ByteString): void {
    if (this.settings.onUnknownOption) return this.settings.onUnknownOption(argument);
    const within = argument.startsWith(name) ? '' : ` (in ${toDisplayText(argument)})`;
    const message = `Option ${toDisplayText(name)}${within} is not supported.`;
    throw new UsageError(message, 'unsupported-option');
  }
}

/**
 * Reads a command line by Git's conventions. Long names are never abbreviated: a prefix of one of
 * our options may be the whole name of one of Git's that we lack.
 */
export function parseCommandLine<Options extends OptionSet>(
  options: Options,
  args: readonly ByteString[],
  settings: ParseSettings = {},
): CommandLine<Options> {
  const parser = new Parser(options, args, settings);
  const afterDashes = parser.run();
  const beforeDashes = parser.sequence.flatMap((item) => ('operand' in item ? [item.operand] : []));
  return {
    options: parser.values as OptionValues<Options>,
    operands: beforeDashes.concat(afterDashes ?? []),
    beforeDashes,
    afterDashes,
    sequence: parser.sequence,
  };
}
