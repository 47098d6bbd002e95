import {
  closeSync,
  constants,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { systemErrorCode } from '../../format/errors';
import type { Environment } from '../../store/environment';
import { remoteText } from '../packet-reader';
import type { SshQuestion } from '../scope';

/** Leaves ssh's question in a file, and waits on a named pipe: the answer never touches a disk. */
const script = `#!/bin/sh
[ "$SSH_ASKPASS_PROMPT" = none ] && { printf '%s\\n' "$1" >&2; exit 0; }
base="\${0%/*}/$$"
PATH="$PATH:/usr/bin:/bin"
mkfifo "$base.answer" || exit 1
exec 3<>"$base.answer"
printf '%s\\n%s' "$SSH_ASKPASS_PROMPT" "$1" >"$base.draft" && mv "$base.draft" "$base.question" || exit 1
IFS= read -r answer <&3
case $answer in +*) printf '%s\\n' "\${answer#+}" ;; *) exit 1 ;; esac
`;

function classifySshQuestion(text: string, hint: string, host: string): SshQuestion {
  const question = { text: text.trim(), host };
  // A server words its own questions, which ssh marks by putting "(user@host)" first.
  const isSshs = !text.startsWith('(');
  if (isSshs && /\(yes\/no|'yes'/.test(text)) {
    const fingerprint = /\b(SHA256|MD5):[\w+/:=]+/.exec(text)?.[0];
    return { ...question, kind: fingerprint ? 'host-key' : 'confirm', fingerprint };
  }
  if (hint === 'confirm') return { ...question, kind: 'confirm' };
  const keyFile = /^Enter passphrase for (?:key )?'?(.*?)'?: *$/.exec(text)?.[1];
  if (keyFile !== undefined) return { ...question, kind: 'passphrase', keyFile };
  return { ...question, kind: /password/i.test(text) ? 'password' : 'other' };
}

/** Carries the questions that ssh puts to its `SSH_ASKPASS` program to the user. */
export class AskpassBridge {
  /** The user refused to answer one. */
  wasDeclined = false;
  private readonly folder = mkdtempSync(join(tmpdir(), 'plait-askpass-'));

  constructor(
    private readonly host: string,
    private readonly ask: (question: SshQuestion) => string | null,
  ) {
    writeFileSync(join(this.folder, 'askpass'), script, { mode: 0o700 });
  }

  /** OpenSSH before 8.4 uses the program only where there is a display. */
  environment({ DISPLAY = ':0' }: Environment): Environment {
    return { SSH_ASKPASS: join(this.folder, 'askpass'), SSH_ASKPASS_REQUIRE: 'force', DISPLAY };
  }

  /** Answers a waiting question, if there is one. */
  serve(): boolean {
    const name = readdirSync(this.folder).find((file) => file.endsWith('.question'));
    if (!name) return false;
    const path = join(this.folder, name);
    const [hint, ...lines] = remoteText(readFileSync(path, 'latin1')).split(/\r?\n/);
    rmSync(path);
    const question = classifySshQuestion(lines.join('\n'), hint, this.host);
    const answer = this.wasDeclined ? null : this.ask(question);
    this.wasDeclined ||= answer === null;
    const line = answer === null ? '-' : `+${answer.split(/[\r\n]/)[0]}`;
    this.reply(path.replace(/question$/, 'answer'), `${line}\n`);
    return true;
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private reply(pipe: string, line: string): void {
    try {
      const descriptor = openSync(pipe, constants.O_WRONLY | constants.O_NONBLOCK);
      try {
        writeFileSync(descriptor, line);
      } finally {
        closeSync(descriptor);
      }
    } catch (error) {
      // ssh gave up while the user was thinking, and will say so itself.
      if (!['ENXIO', 'EPIPE'].includes(systemErrorCode(error) ?? '')) throw error;
    }
  }
}
