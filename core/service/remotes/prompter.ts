import { PlaitError } from '../../format/errors';
import type { Config } from '../../store/config/config';
import { divertingSettings } from '../../store/programs/repository-programs';
import type { CredentialQuestion, Login, Prompter, SshQuestion } from '../../transport/scope';
import type { Prompt, PromptAnswer } from '../contract/prompts';
import type { AskHost } from '../handler';

/** Answers from the logins that the host knows, and otherwise from the user. Lasts one call. */
export class WindowPrompter implements Prompter {
  readonly asksAgain: boolean = true;
  /** By URL, what the user has typed and no server has judged yet. */
  private readonly typed = new Map<string, PromptAnswer>();
  private readonly refusedNames = new Map<string, string>();
  private passphrase?: { url: string; login: Login };

  constructor(private readonly ask: AskHost) {}

  credential(question: CredentialQuestion): Login | null {
    const { url, isRetry } = question;
    const username = question.username ?? (isRetry ? this.refusedNames.get(url) : undefined);
    return this.find(url, question.username, { kind: 'login', url, username, isRetry });
  }

  accepted(url: string, login: Login): void {
    const remember = this.typed.get(url)?.remember;
    if (this.typed.delete(url)) this.ask({ kind: 'keep', url, login, remember: !!remember });
  }

  refused(url: string, { username }: Login): void {
    this.refusedNames.set(url, username);
    if (!this.typed.delete(url)) this.ask({ kind: 'forget', url, username });
  }

  ssh(question: SshQuestion): string | null {
    const { keyFile, host } = question;
    if (keyFile === undefined)
      return this.prompt({ ...question, isRetry: false })?.password ?? null;
    // ssh never says that a passphrase was wrong. It only asks again.
    const wrong = this.passphrase?.login.username === keyFile ? this.passphrase : undefined;
    if (wrong) this.refused(wrong.url, wrong.login);
    // Kept for one host alone, since a server can word a question as if it were ssh's own.
    const url = `ssh-key://${host}`;
    const password = this.find(url, keyFile, { ...question, isRetry: !!wrong })?.password;
    if (password === undefined) return null;
    this.passphrase = { url, login: { username: keyFile, password } };
    return password;
  }

  /** The server has answered, so the last passphrase was right. */
  connected(): void {
    if (this.passphrase) this.accepted(this.passphrase.url, this.passphrase.login);
    this.passphrase = undefined;
  }

  protected recall(url: string, username?: string): Login | null {
    return this.ask({ kind: 'recall', url, username });
  }

  protected prompt(prompt: Prompt): PromptAnswer | null {
    return this.ask({ kind: 'prompt', prompt });
  }

  private find(url: string, username: string | undefined, prompt: Prompt): Login | null {
    const known = this.recall(url, username);
    if (known) return { username: known.username, password: known.password };
    const answer = this.prompt(prompt);
    if (!answer) return null;
    this.typed.set(url, answer);
    return { username: answer.username, password: answer.password };
  }
}

/** For what the user did not ask for. It shows no dialog, and keeps ssh from asking on a terminal. */
export class SilentPrompter extends WindowPrompter {
  constructor(
    ask: AskHost,
    private readonly config: Config,
  ) {
    super(ask);
  }

  protected override recall(url: string, username?: string): Login | null {
    return divertingSettings(this.config).length > 0 ? null : super.recall(url, username);
  }

  protected override prompt(prompt: Prompt): never {
    const message =
      prompt.kind === 'login'
        ? `${prompt.url} needs a login. Fetch once to sign in, or set up a credential helper.`
        : `ssh has a question about ${prompt.host}. Fetch once, or add your key to an agent.`;
    throw new PlaitError('authentication', message);
  }
}
