import { newWords, otherSide } from '../../../core/service/model/resolution';
import type { PaneName } from './layout';

type Words = ReturnType<typeof newWords>;

/** The words of each region that differ from the base, kept until the region's text changes. */
export class ChangedWords {
  private readonly known = new Map<string, { text: string; words: Words }>();

  constructor(private readonly textAt: (at: number, pane: PaneName) => string) {}

  of(at: number, pane: PaneName): Words {
    const text = this.textAt(at, pane);
    const key = `${pane} ${at}`;
    if (this.known.get(key)?.text !== text) {
      const rival = pane === 'ours' || pane === 'theirs' ? this.textAt(at, otherSide(pane)) : '';
      const against =
        pane === 'base'
          ? [this.textAt(at, 'ours'), this.textAt(at, 'theirs')]
          : [this.textAt(at, 'base') || rival];
      this.known.set(key, { text, words: against.flatMap((other) => newWords(other, text)) });
    }
    return this.known.get(key)!.words;
  }
}
