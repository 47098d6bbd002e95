import { findHandler } from '../../core/service/find-handler';
import { checkedInput, groupOf } from '../../core/service/input';

/** Answers a call as an engine thread would, in this one. */
export async function answerCall(name: string, input: unknown, context) {
  const handler = await findHandler(groupOf(name), name);
  return handler(checkedInput(name, input), context);
}
