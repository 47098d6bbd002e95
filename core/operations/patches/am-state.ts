import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer, trimBytes, type ByteString } from '../../format/bytes';
import { parseCommandLine } from '../../format/command-line';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Address } from '../../format/mail/header-writing';
import { quotedCrActions, type MailReading } from '../../format/mail/mail-info';
import { singleQuoted } from '../../format/shell';
import { applySharing, sharingOf } from '../../store/disk/permissions';
import type { Repository } from '../../store/repository';
import { readStateFile, writeStateFile } from '../../store/state-files';
import { sharedPatchOptions, spellPatchOptions, type SharedPatchOptions } from './patch-options';

/** The choices that last for the whole of an import. */
export interface AmSettings extends Omit<MailReading, 'encoding'> {
  threeWay?: boolean;
  quiet?: boolean;
  signOff?: boolean;
  /** False leaves names and messages in the mail's charset. */
  recodes?: boolean;
  autoUpdate?: boolean;
  apply: SharedPatchOptions;
}

/** What the commit of one mail is to say. */
export interface Authorship {
  author: Address;
  /** As the mail has it; empty where it has none. */
  date: ByteString;
  message: ByteString;
}

const folderName = 'rebase-apply';
const subjectLetters = { all: 't', 'non-patch': 'b' } as const;
const letterOf = (value?: boolean) => (value ? 't' : 'f');
const mailName = (number: number) => String(number).padStart(4, '0');

/** Words as a shell reads them, where each is in single quotes. */
function unquoteWords(text: ByteString): ByteString[] {
  const words = text.match(/(?:'[^']*'|\\[^])+/g) ?? [];
  return words.map((word) => word.replace(/'([^']*)'|\\([^])/g, '$1$2'));
}

function settingFiles(settings: AmSettings): Record<string, ByteString> {
  const { keepsSubject, scissors, autoUpdate } = settings;
  return {
    threeway: letterOf(settings.threeWay),
    quiet: letterOf(settings.quiet),
    sign: letterOf(settings.signOff),
    utf8: letterOf(settings.recodes ?? true),
    keep: keepsSubject ? subjectLetters[keepsSubject] : 'f',
    messageid: letterOf(settings.addsMessageId),
    scissors: scissors === undefined ? '' : letterOf(scissors),
    'quoted-cr': settings.quotedCr ?? '',
    'apply-opt': spellPatchOptions(settings.apply)
      .map((word) => ` ${singleQuoted(word)}`)
      .join(''),
    ...(autoUpdate !== undefined && { 'rerere-autoupdate': letterOf(autoUpdate) }),
  };
}

/** Git's record of an import, in `rebase-apply`. */
export class AmState {
  private constructor(private readonly repository: Repository) {}

  static find(repository: Repository): AmState | null {
    const state = new AmState(repository);
    return existsSync(state.pathOf('applying')) ? state : null;
  }

  static require(repository: Repository): AmState {
    const state = AmState.find(repository);
    if (state) return state;
    throw new PlaitError('not-found', 'No import of patches is in progress.');
  }

  /** The folder appears whole, so a kill leaves an import that can go on, or none. */
  static begin(
    repository: Repository,
    mails: readonly ByteString[],
    settings: AmSettings,
  ): AmState {
    const state = new AmState(repository);
    const draft = `${state.pathOf('')}.new`;
    const sharing = sharingOf(repository.config);
    rmSync(draft, { force: true, recursive: true });
    mkdirSync(draft);
    applySharing(draft, sharing);
    const write = (name: string, text: ByteString) => {
      writeFileSync(join(draft, name), toBuffer(text));
      applySharing(join(draft, name), sharing);
    };
    const head = repository.refs.head().id ?? '';
    const progress = { applying: '', 'abort-safety': head, next: '1', last: `${mails.length}` };
    for (const [name, text] of Object.entries({ ...settingFiles(settings), ...progress })) {
      write(name, text && `${text}\n`);
    }
    mails.forEach((mail, at) => write(mailName(at + 1), mail));
    renameSync(draft, state.pathOf(''));
    return state;
  }

  pathOf(name: string): string {
    return join(this.repository.gitDir, folderName, name);
  }

  read(name: string): ByteString | null {
    return readStateFile(this.repository, `${folderName}/${name}`);
  }

  write(name: string, text: ByteString): void {
    writeStateFile(this.repository, `${folderName}/${name}`, text);
  }

  private word(name: string): ByteString {
    return trimBytes(this.read(name) ?? '');
  }

  private count(name: 'next' | 'last'): number {
    if (/^\d+$/.test(this.word(name))) return Number(this.word(name));
    throw new PlaitError(
      'corrupt-file',
      `${folderName}/${name} holds no number. Abort the import.`,
    );
  }

  get next(): number {
    return this.count('next');
  }

  get last(): number {
    return this.count('last');
  }

  get mail(): ByteString | null {
    return this.read(mailName(this.next));
  }

  /** Where the import last left HEAD. */
  get safeHead(): ObjectId | null {
    return this.word('abort-safety') || null;
  }

  get settings(): AmSettings {
    const flag = (name: string) => (this.word(name) ? this.word(name) === 't' : undefined);
    const keeps = ['all', 'non-patch'] as const;
    return {
      threeWay: flag('threeway'),
      quiet: flag('quiet'),
      signOff: flag('sign'),
      recodes: flag('utf8'),
      keepsSubject: keeps.find((it) => subjectLetters[it] === this.word('keep')),
      addsMessageId: flag('messageid'),
      scissors: flag('scissors'),
      quotedCr: quotedCrActions.find((it) => it === this.word('quoted-cr')),
      autoUpdate: flag('rerere-autoupdate'),
      apply: parseCommandLine(sharedPatchOptions, unquoteWords(this.word('apply-opt'))).options,
    };
  }

  /** Null until the present mail has been taken apart. */
  get authorship(): Authorship | null {
    const [script, message] = [this.read('author-script'), this.read('final-commit')];
    if (script === null || message === null) return null;
    const [name = '', email = '', date = ''] = ['NAME', 'EMAIL', 'DATE'].map(
      (part) => unquoteWords(new RegExp(`^GIT_AUTHOR_${part}=.*`, 'm').exec(script)?.[0] ?? '')[0],
    );
    return { author: { name, email }, date, message };
  }

  saveAuthorship({ author, date, message }: Authorship): void {
    const parts = Object.entries({ NAME: author.name, EMAIL: author.email, DATE: date });
    this.write('final-commit', message);
    const lines = parts.map(([part, value]) => `GIT_AUTHOR_${part}=${singleQuoted(value)}\n`);
    this.write('author-script', lines.join(''));
  }

  forgetAuthorship(): void {
    for (const name of ['author-script', 'final-commit'])
      rmSync(this.pathOf(name), { force: true });
  }

  advance(): void {
    this.forgetAuthorship();
    this.write('abort-safety', `${this.repository.refs.head().id ?? ''}\n`);
    this.write('next', `${this.next + 1}\n`);
  }

  drop(): void {
    rmSync(this.pathOf(''), { force: true, recursive: true });
  }
}
