import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { pathOfPatch, type FilePatch } from '../../format/patch/file-patch';
import { WhitespaceRules } from '../../format/patch/whitespace-rules';
import { describePaths } from '../../format/path';
import { counted } from '../../format/text/plural';
import { Attributes } from '../../store/attributes';
import { badConfigValue } from '../../store/config/config';
import type { Repository } from '../../store/repository';
import { whitespaceActions, type PatchOptions } from './patch-options';

/** Finds, and if asked mends, the whitespace errors in the lines that patches add. */
export class WhitespaceCheck {
  private readonly action: (typeof whitespaceActions)[number];
  private readonly attributes: Attributes;
  private readonly paths = new Set<ByteString>();
  private count = 0;

  constructor(
    private readonly repository: Repository,
    { whitespace }: PatchOptions,
  ) {
    const entry = repository.config.entry('apply.whitespace');
    const action = whitespace ?? whitespaceActions.find((it) => it === (entry?.value ?? 'warn'));
    if (entry && !action) throw badConfigValue(entry, whitespaceActions.join(', '));
    this.action = action === 'strip' ? 'fix' : (action ?? 'warn');
    this.attributes = new Attributes(repository);
  }

  /** The patch to apply in its place, and how to mend the file's lines for comparing. */
  examine(patch: FilePatch): { patch: FilePatch; fixLine?: (line: ByteString) => ByteString } {
    if (this.action === 'nowarn') return { patch };
    const path = pathOfPatch(patch);
    const setting = this.attributes.of(path).get('whitespace');
    const rules = new WhitespaceRules(setting ?? this.repository.config.get('core.whitespace'));
    const hadCrlf = patch.hunks.some(({ lines }) =>
      lines.some(({ mark, text }) => mark !== '+' && text.endsWith('\r\n')),
    );
    if (hadCrlf) rules.allowCr();
    const before = this.count;
    const hunks = patch.hunks.map((hunk) => {
      const lines = hunk.lines.map((line) => {
        const text = line.mark === '+' ? rules.fix(line.text) : line.text;
        this.count += +(text !== line.text);
        return { ...line, text };
      });
      const length = lines.length;
      const isBlank = (at: number) => lines[at].mark === '+' && /^\s*$/.test(lines[at].text);
      while (rules.forbidsBlankEnd && lines.length > 0 && isBlank(lines.length - 1)) lines.pop();
      this.count += +(lines.length < length);
      return { ...hunk, lines };
    });
    if (this.count > before) this.paths.add(path);
    return this.action === 'fix' ? { patch: { ...patch, hunks }, fixLine: rules.fix } : { patch };
  }

  /** The warning to give, if any. Throws where errors are set to refuse the patch. */
  conclude(): string | null {
    if (this.count === 0) return null;
    const errors = counted(this.count, 'whitespace error');
    const paths = describePaths([...this.paths]);
    if (this.action === 'fix') return `Fixed ${errors} in ${paths}.`;
    const found = `The patch adds ${errors} to ${paths}.`;
    if (this.action === 'warn') return found;
    throw new PlaitError('bad-argument', `${found} Use --whitespace=fix or --whitespace=warn.`);
  }
}
