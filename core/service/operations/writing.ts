import { StringDecoder } from 'node:string_decoder';
import { journalled, type EntryName } from '../../operations/journal/journalled';
import type { Progress } from '../contract/call';
import type { WriteUpdate, Written } from '../contract/operations';
import type { CallContext } from '../handler';
import { Scope } from './scope';

export class WriteScope extends Scope {
  readonly report: (progress: Progress) => void;
  /** Fits `RunOptions.onOutput`, and shows the output in the window as it comes. */
  readonly onOutput: (data: Buffer, stream: 'stdout' | 'stderr') => void;

  constructor(context: CallContext<WriteUpdate>, trusted: readonly string[]) {
    super(context, trusted);
    const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
    this.report = context.report;
    this.onOutput = (data, stream) => context.report({ output: decoders[stream].write(data) });
  }
}

/** The body of every handler of a `writeCall`. `title` names the step of undo, in display text. */
export async function writing<Result>(
  input: { trusted: string[]; evenIfTooLarge: boolean },
  context: CallContext<WriteUpdate>,
  title: string,
  work: (scope: WriteScope) => Result | Promise<Result>,
): Promise<Written<Result extends void ? null : Result>> {
  const scope = new WriteScope(context, input.trusted);
  const { repository, warnings } = scope;
  let entry: EntryName | null = null;
  const options = {
    title,
    evenIfTooLarge: input.evenIfTooLarge,
    onRecorded: (recorded: EntryName) => (entry = recorded),
    onWarning: (message: string) => warnings.push(message),
  };
  const target = repository.workTree === null ? repository : scope.worktree;
  const result = await scope.run(() => journalled(target, options, () => work(scope)));
  return { result: (result ?? null) as Result extends void ? null : Result, entry, warnings };
}
