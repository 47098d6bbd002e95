import { flag, type OptionValues } from '../../format/options';
import { repliesOf, type Conversation } from '../../transport/serving/conversation';
import type { Server } from '../../transport/serving/daemon-request';
import type { ReceivingOptions } from '../../transport/serving/push-hooks';
import { openServedRepository } from '../../transport/serving/served-repository';
import type { Context } from '../context';
import { OutputClosed } from '../io';
import { inputOf } from './streams';

export const servingOptions = {
  statelessRpc: flag('--stateless-rpc', 'answer one request, as behind HTTP'),
  advertiseRefs: flag('--advertise-refs, --http-backend-info-refs', 'print the greeting and end'),
};

/**
 * Holds a conversation over standard input and output. With `outlivesClient` it goes on unheard once
 * the client has gone, so that a push that has arrived still gets its hooks.
 */
export function converse(
  context: Context,
  start: (options: ReceivingOptions) => Conversation,
  outlivesClient: () => boolean,
): void {
  const sendNow = (bytes: Buffer) => {
    try {
      context.stdout.write(bytes);
      context.stdout.flush();
    } catch (error) {
      if (!(error instanceof OutputClosed && outlivesClient())) throw error;
    }
  };
  const onMessage = (bytes: Buffer) => context.writeError(bytes.toString('latin1'));
  for (const reply of repliesOf(start({ sendNow, onMessage }), inputOf(context))) sendNow(reply);
}

export function serveFolder(
  context: Context,
  folder: string,
  serve: Server,
  options: OptionValues<typeof servingOptions> & { strict?: boolean; outlivesClient?: boolean },
): void {
  const { env, configOverrides } = context;
  const { strict, outlivesClient = false } = options;
  const repository = openServedRepository(context.resolvePath(folder), {
    env,
    configOverrides,
    strict,
  });
  try {
    const settings = { ...options, protocol: env.GIT_PROTOCOL };
    converse(
      context,
      (own) => serve(repository, { ...settings, ...own }),
      () => outlivesClient,
    );
  } finally {
    repository.close();
  }
}
