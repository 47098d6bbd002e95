import { trimBytesEnd, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import type { Person } from '../../format/person';
import { displayWidth, glyphsOf } from '../../format/text/display-width';
import type { Repository } from '../../store/repository';
import { usualNotesRef } from '../notes';
import type { Layout, PrettyFormat } from './format';
import { Lookups, markOf, type ListedCommit, type LookupOptions } from './lookups';
import type { Expander } from './placeholders';
import { compileTemplate } from './template';

export interface PrintOptions extends LookupOptions {
  abbrevCommit?: boolean;
  showParents?: boolean;
  leftRight?: boolean;
  useMailmap?: boolean;
  /** 0 keeps tabs. By default the layouts that indent a whole message expand them. */
  tabWidth?: number;
}

const indent = '    ';

/** The lines about people: whom each names, and its labels for the name and the date. */
const peopleLines: Partial<Record<Layout, ['author' | 'committer', string, string?][]>> = {
  short: [['author', 'Author: ']],
  medium: [['author', 'Author: ', 'Date:   ']],
  full: [
    ['author', 'Author: '],
    ['committer', 'Commit: '],
  ],
  fuller: [
    ['author', 'Author:     ', 'AuthorDate: '],
    ['committer', 'Commit:     ', 'CommitDate: '],
  ],
};

/** Stops where columns cannot be counted: at a control character or bytes that are not UTF-8. */
function expandTabs(line: ByteString, tabWidth: number): ByteString {
  const cells = line.split('\t');
  let expanded = '';
  let at = 0;
  for (; at < cells.length - 1 && !/[\0-\x1f\x7f]/.test(cells[at]) && glyphsOf(cells[at]); at++) {
    expanded += cells[at] + ' '.repeat(tabWidth - (displayWidth(cells[at]) % tabWidth));
  }
  return expanded + cells.slice(at).join('\t');
}

function indentMessage(message: ByteString, tabWidth: number, subjectOnly: boolean): ByteString {
  let text = '';
  for (const rawLine of message.split('\0', 1)[0].split('\n')) {
    const line = trimBytesEnd(rawLine);
    if (line === '' && text === '') continue;
    if (line === '' && subjectOnly) break;
    text += `${indent}${tabWidth > 0 && line.includes('\t') ? expandTabs(line, tabWidth) : line}\n`;
  }
  return text;
}

/** Prints commits in one of Git's pretty formats. */
export class CommitPrinter {
  readonly lookups: Lookups;
  private readonly template: Expander | undefined;

  constructor(
    repository: Repository,
    readonly format: PrettyFormat,
    private readonly options: PrintOptions = {},
  ) {
    const dateStyle = options.dateStyle ?? format.dateStyle;
    this.lookups = new Lookups(repository, { ...options, dateStyle });
    if (format.template !== undefined)
      this.template = compileTemplate(format.template, this.lookups);
  }

  /** All that `log` prints of a commit. `comparedWith` names the parent of a merge that a diff is from. */
  print(listed: ListedCommit, comparedWith?: ObjectId): ByteString {
    if (this.template) return this.template(listed);
    const isOneLine = this.format.layout === 'oneline';
    const headline = this.headline(listed, comparedWith);
    let start = isOneLine ? `${headline} ` : `commit ${headline}\n`;
    if (listed.reflog) {
      const { who, message } = listed.reflog;
      const selector = this.lookups.reflogSelector(listed.reflog);
      if (isOneLine) return `${start}${selector}: ${message}`;
      start += `Reflog: ${selector} (${who.name} <${who.email}>)\nReflog message: ${message}\n`;
    }
    return start + this.content(listed) + this.notes(listed.id);
  }

  /** The id, with whichever of mark, parents and decorations were asked for. */
  headline(listed: ListedCommit, comparedWith?: ObjectId): ByteString {
    const { abbrevCommit, showParents, leftRight, decorate } = this.options;
    const spell = (id: ObjectId) => (abbrevCommit ? this.lookups.abbreviate(id) : id);
    const words = [listed.id, ...(showParents ? listed.parents : [])].map(spell);
    const mark = markOf(listed, leftRight);
    if (mark) words.unshift(mark);
    if (comparedWith) words.push(`(from ${spell(comparedWith)})`);
    return words.join(' ') + (decorate ? this.lookups.decorations.format(listed.id) : '');
  }

  /** What follows the headline, without notes. */
  content(listed: ListedCommit): ByteString {
    const { layout } = this.format;
    if (layout === 'template') return this.template?.(listed) ?? '';
    const { message } = this.lookups.commit(listed.id);
    if (layout === 'oneline') return splitMessage(message).subject;
    const tabWidth = this.options.tabWidth ?? (layout === 'short' || layout === 'raw' ? 0 : 8);
    const body = indentMessage(message, tabWidth, layout === 'short');
    return `${trimBytesEnd(`${this.header(listed, layout)}\n${body}`)}\n`;
  }

  /** The lines that `show` prints for the tagger of a tag. */
  tagger(person: Person): ByteString {
    const { layout } = this.format;
    if (layout === 'oneline') return '';
    if (layout === 'fuller') return this.personLines(person, 'Tagger:     ', 'TaggerDate: ');
    return this.personLines(person, 'Tagger: ', layout === 'medium' ? 'Date:   ' : undefined);
  }

  /** A person as the built-in layouts name them. */
  identify(person: Person): Person {
    return this.options.useMailmap ? this.lookups.identify(person) : person;
  }

  private header({ id, parents }: ListedCommit, layout: Layout): ByteString {
    const { lookups } = this;
    const commit = lookups.commit(id);
    if (layout === 'raw') return `${commit.data.toString('latin1').split('\n\n', 1)[0]}\n`;
    let text = parents.length > 1 ? `Merge: ${parents.map(lookups.abbreviate).join(' ')}\n` : '';
    for (const [role, nameLabel, dateLabel] of peopleLines[layout] ?? []) {
      text += this.personLines(this.identify(commit[role]), nameLabel, dateLabel);
    }
    return text;
  }

  private personLines({ name, email, time, zone }: Person, nameLabel: string, dateLabel?: string) {
    const date = dateLabel && `${dateLabel}${this.lookups.formatDate({ time: time ?? 0, zone })}\n`;
    return `${nameLabel}${name} <${email}>\n${date ?? ''}`;
  }

  notes(id: ObjectId): ByteString {
    const sections = this.lookups.notesOn(id).map(({ ref, lines }) => {
      const source = ref === usualNotesRef ? '' : ` (${ref.replace(/^(refs\/)?(notes\/)?/, '')})`;
      return `\nNotes${source}:\n${lines.map((line) => `${indent}${line}\n`).join('')}`;
    });
    return sections.join('');
  }
}
