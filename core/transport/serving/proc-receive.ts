import type { ByteString } from '../../format/bytes';
import {
  encodeLines,
  flushPacket,
  protocolError,
  quoteReceived,
  receivedId,
} from '../../format/pkt-line';
import type { Repository } from '../../store/repository';
import { Requests, splitAt, type Conversation } from './conversation';
import type { PushCommand, PushRequest } from './push-request';

/** Whether `receive.procReceiveRefs` gives a command to the `proc-receive` hook, as for code review. */
export function isDelegated({ config }: Repository, { name, from, to }: PushCommand): boolean {
  const kind = from === null ? 'a' : to === null ? 'd' : 'm';
  return config.getAll('receive.procReceiveRefs').some((rule) => {
    const [modifiers, prefix] = rule.includes(':') ? splitAt(':', rule) : ['', rule];
    const isUnder = `${name}/`.startsWith(prefix.replace(/\/*$/, '/'));
    const isOfKind = modifiers.includes(kind) || !/[adm]/.test(modifiers);
    return isOfKind && isUnder !== modifiers.includes('!');
  });
}

/**
 * Our side of the talk with that hook, as in Git's `githooks`. Each command gets a refusal, or the
 * `outcomes` that the hook brought about, or neither if the hook handed it back.
 */
export function* delegate(
  repository: Repository,
  { capabilities, pushOptions }: PushRequest,
  commands: PushCommand[],
): Conversation {
  const { nullId } = repository.hash;
  const replies = new Requests();
  const section = (lines: ByteString[]) => Buffer.concat([encodeLines(lines), flushPacket]);
  const offered = ['push-options', 'atomic'].filter((name) => capabilities.has(name));
  yield section([offered.length > 0 ? `version=1\0${offered.join(' ')}` : 'version=1']);
  let takesOptions = false;
  yield* replies.section((line) => {
    if (!/^version=[01](\0|$)/.test(line)) throw protocolError(quoteReceived(line));
    takesOptions = line.includes('push-options');
  });
  yield section(commands.map(({ from, to, name }) => `${from ?? nullId} ${to ?? nullId} ${name}`));
  if (takesOptions && offered.includes('push-options')) yield section(pushOptions);

  const unanswered = new Set(commands);
  let current: PushCommand | undefined;
  const idOrNone = (text: ByteString) =>
    text === nullId ? null : receivedId(text, repository.hash);
  yield* replies.section((line) => {
    const [word, rest] = splitAt(' ', line);
    const [key, value] = splitAt(' ', rest);
    const outcome = current?.outcomes?.at(-1);
    if (word === 'option' && current && outcome) {
      if (key === 'fall-through') current.outcomes = undefined;
      else outcome.options.push(line);
      if (key === 'refname') outcome.name = value;
      if (key === 'old-oid') outcome.from = idOrNone(value);
      if (key === 'new-oid') outcome.to = idOrNone(value);
      return;
    }
    current = commands.find(({ name }) => name === key);
    if (!current || (word !== 'ok' && word !== 'ng')) throw protocolError(quoteReceived(line));
    unanswered.delete(current);
    const { name, from, to } = current;
    if (word === 'ng') current.refusal = value || 'failed';
    else (current.outcomes ??= []).push({ name, from, to, options: [] });
  });
  for (const command of unanswered) command.refusal = 'proc-receive failed to report status';
}
