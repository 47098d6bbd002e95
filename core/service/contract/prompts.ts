import { z } from 'zod';
import type { CredentialQuestion, SshQuestion } from '../../transport/scope';
import { call } from './call';
import { nothing } from './values';

/** What a call needs to know from the user before it can go on. All of it is display text. */
export type Prompt =
  ({ kind: 'login' } & CredentialQuestion) | (SshQuestion & { isRetry: boolean });

export interface ShownPrompt {
  id: number;
  prompt: Prompt;
  /** This system can encrypt a secret with a key of its own. */
  canRemember: boolean;
}

/** For ssh, `password` is the whole answer. */
const promptAnswer = z.object({
  username: z.string(),
  password: z.string(),
  remember: z.boolean(),
});
export type PromptAnswer = z.infer<typeof promptAnswer>;

const account = z.object({ url: z.string(), username: z.string() });
export type Account = z.infer<typeof account>;

export interface KnownLogins {
  canRemember: boolean;
  /** One that is not saved lasts until Plait ends. */
  accounts: (Account & { isSaved: boolean })[];
}

/** No secret ever travels towards the window. */
export const promptCalls = {
  /** Null declines, which cancels the call that asked. */
  'prompt.answer': call(
    'host',
    z.object({ id: z.int(), answer: promptAnswer.nullable() }),
  ).returns<null>(),
  'logins.list': call('host', nothing).returns<KnownLogins>(),
  'logins.forget': call('host', account).returns<KnownLogins>(),
};
