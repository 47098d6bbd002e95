import { StringDecoder } from 'node:string_decoder';
import type { RemoteScope } from '../../operations/remotes/scope';
import type { Transferred, TransferUpdate } from '../contract/remotes';
import type { CallContext } from '../handler';
import { reading } from '../operations/scope';
import { WindowPrompter } from './prompter';

type TransferContext = CallContext<TransferUpdate>;
type Hooks = Omit<RemoteScope, 'repository' | 'programs'>;

/** Shows a transfer's progress, output and questions in the window. */
export function withTransferHooks<Result>(
  context: TransferContext,
  work: (hooks: Hooks) => Result,
  prompter = new WindowPrompter(context.ask),
): Transferred<Result> {
  const { report, throwIfCancelled } = context;
  const warnings = new Set<string>();
  const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
  const result = work({
    prompter,
    throwIfCancelled,
    onProgress(progress) {
      prompter.connected();
      report(progress);
    },
    onMessage: (line) => report({ output: `${line}\n` }),
    onOutput: (data, stream) => report({ output: decoders[stream].write(data) }),
    onWarning: (warning) => warnings.add(warning),
  });
  prompter.connected();
  return { result, warnings: [...warnings] };
}

/** The body of a handler that talks to a remote of the window's repository. */
export function transferring<Result>(
  input: { trusted: string[] },
  context: TransferContext,
  work: (scope: RemoteScope) => Result,
  prompter?: WindowPrompter,
): Promise<Transferred<Result>> {
  return reading(input, context, ({ repository, programs }) =>
    withTransferHooks(context, (hooks) => work({ ...hooks, repository, programs }), prompter),
  );
}
