import { toFailure } from '../../core/format/errors';
import type { Prompt, PromptAnswer } from '../../core/service/contract/prompts';
import type { HostQuestion } from '../../core/service/handler';
import type { Emit } from '../watch/repository-watcher';
import type { Logins } from './logins';

type Reply = (answer: PromptAnswer | null) => void;

/** Answers what the threads of one window ask: from the known logins, or by asking the user. */
export class Prompts {
  private lastId = 0;
  private readonly waiting = new Map<number, { asker: object; reply: Reply }>();

  constructor(
    private readonly logins: Logins,
    private readonly emit: Emit,
  ) {}

  /** `asker` stands for the call, whose thread sleeps until `reply`. */
  ask(asker: object, question: HostQuestion, reply: Reply): void {
    if (question.kind === 'prompt') return this.show(asker, question.prompt, reply);
    if (question.kind === 'recall') {
      const login = this.logins.recall(question.url, question.username);
      return reply(login && { ...login, remember: false });
    }
    try {
      if (question.kind === 'forget') this.logins.forget(question);
      else this.logins.keep(question.url, question.login, question.remember);
    } catch (error) {
      // The transfer itself is none the worse.
      this.emit('logins-unsaved', toFailure(error));
    }
    reply(null);
  }

  answer(id: number, answer: PromptAnswer | null): void {
    this.waiting.get(id)?.reply(answer);
    this.waiting.delete(id);
  }

  /** Declines the open prompts of one call, or of all. */
  withdraw(asker?: object): void {
    for (const [id, waiting] of this.waiting) {
      if (asker && waiting.asker !== asker) continue;
      this.answer(id, null);
      this.emit('prompt-withdrawn', { id });
    }
  }

  private show(asker: object, prompt: Prompt, reply: Reply): void {
    const id = ++this.lastId;
    this.waiting.set(id, { asker, reply });
    const isSecret = prompt.kind === 'login' || prompt.kind === 'passphrase';
    this.emit('prompt', { id, prompt, canRemember: isSecret && this.logins.canRemember });
  }
}
