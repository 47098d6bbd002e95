import type { CallName, InputOf, OutputOf } from '../../core/service/contract';
import type { Progress } from '../../core/service/contract/call';
import type { Transferred, TransferUpdate } from '../../core/service/contract/remotes';
import { revealControls } from '../../core/service/model/text';
import { askingAsNeeded } from '../operations/questions';
import { callTrusted } from '../operations/trust';
import { runJob } from '../ui/jobs';
import { notify } from '../ui/toasts';

type ResultOf<Name extends CallName> =
  OutputOf<Name> extends Transferred<infer Result> ? Result : never;

interface TransferOptions {
  /** For the status bar while it runs: `Fetching origin`. */
  label: string;
  controller?: AbortController;
  onProgress?: (progress: Progress) => void;
  /** Is given what the server and hooks print, as it comes. */
  onOutput?: (text: string) => void;
}

/** The network's thread does one thing at a time, and what the user asks for comes first. */
export const networkUse = { running: 0, background: undefined as AbortController | undefined };

const mebibyte = 2 ** 20;

/** Runs a call that uses the network, with progress and Cancel in the status bar. */
export async function transfer<Name extends CallName>(
  name: Name,
  input: InputOf<Name>,
  { label, controller, onProgress, onOutput }: TransferOptions,
): Promise<ResultOf<Name>> {
  const attempt: Parameters<typeof runJob<unknown>>[1] = ({ signal, onUpdate }) => {
    const follow = (news: unknown) => {
      const update = news as TransferUpdate;
      if ('output' in update) return onOutput?.(update.output);
      const { done, total, bytes = 0 } = update;
      const size = bytes >= mebibyte ? ` (${(bytes / mebibyte).toFixed(1)} MiB)` : '';
      onProgress?.({ label: update.label + size, done, total });
      onUpdate({ label: `${label} · ${update.label}${size}`, done, total });
    };
    return callTrusted(name, input, { signal, onUpdate: follow });
  };
  networkUse.background?.abort();
  networkUse.running++;
  const outcome = await askingAsNeeded(() => runJob(label, attempt, controller)).finally(
    () => networkUse.running--,
  );
  const { result, warnings } = outcome as Transferred<ResultOf<Name>>;
  for (const warning of warnings) notify({ message: revealControls(warning), tone: 'warning' });
  return result;
}
