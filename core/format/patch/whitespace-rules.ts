import type { ByteString } from '../bytes';

const usualRules = ['blank-at-eol', 'blank-at-eof', 'space-before-tab'];

/** What counts as a whitespace error, by `core.whitespace` or the `whitespace` attribute. */
export class WhitespaceRules {
  private readonly rules = new Set(usualRules);
  private readonly tabWidth: number;

  constructor(setting: ByteString | boolean = '') {
    const words = typeof setting === 'string' ? setting.split(/[,\s]+/) : [];
    if (setting === false) this.rules.clear();
    if (setting === true) this.rules.add('indent-with-non-tab');
    for (const word of words) {
      const name = word.replace(/^-/, '');
      for (const rule of name === 'trailing-space' ? usualRules.slice(0, 2) : [name]) {
        if (name === word) this.rules.add(rule);
        else this.rules.delete(rule);
      }
    }
    this.tabWidth = Number(/\btabwidth=(\d\d?)\b/.exec(words.join())?.[1]) || 8;
  }

  get forbidsBlankEnd(): boolean {
    return this.rules.has('blank-at-eof');
  }

  /** A file that has CRLF already may go on having it. */
  allowCr(): void {
    this.rules.add('cr-at-eol');
  }

  readonly fix = (line: ByteString): ByteString => {
    const ending = ['\r\n', '\n']
      .slice(+!this.rules.has('cr-at-eol'))
      .find((it) => line.endsWith(it));
    let end = line.length - (ending?.length ?? 0);
    if (this.rules.has('blank-at-eol')) while (end > 0 && ' \t\r'.includes(line[end - 1])) end--;
    return line.slice(0, end).replace(/^[ \t]+/, (it) => this.fixIndent(it)) + (ending ?? '');
  };

  private fixIndent(indent: ByteString): ByteString {
    const { rules, tabWidth } = this;
    const stop = ' '.repeat(tabWidth);
    const tabbed = rules.has('indent-with-non-tab') ? indent.replaceAll(stop, '\t') : indent;
    if (rules.has('tab-in-indent')) {
      const spaced = (done: string, next: string) =>
        done + (next === '\t' ? stop.slice(done.length % tabWidth) : next);
      return [...indent].reduce(spaced, '');
    }
    if (!rules.has('space-before-tab')) return tabbed;
    return tabbed.replace(/ +(\t?)/g, (run, tab: string) =>
      tab ? '\t'.repeat(Math.floor((run.length - 1) / tabWidth) + 1) : run,
    );
  }
}
