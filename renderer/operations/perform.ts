import type { CallName, InputOf, OutputOf } from '../../core/service/contract';
import type { Progress } from '../../core/service/contract/call';
import type { WriteUpdate, Written } from '../../core/service/contract/operations';
import { displayLine, revealControls } from '../../core/service/model/text';
import { countOf } from '../ui/format';
import { runJob } from '../ui/jobs';
import { notify } from '../ui/toasts';
import { turnSteps } from '../undo/turning';
import { askingAsNeeded } from './questions';
import { callTrusted } from './trust';
import { announceWritten } from './written';

type ResultOf<Name extends CallName> =
  OutputOf<Name> extends Written<infer Result> ? Result : never;

interface PerformOptions<Result> {
  /** For the status bar while it runs: `Committing`. */
  label: string;
  /** The toast that offers Undo: the step's title by default, and none for null. */
  done?: string | null | ((result: Result) => string | null);
  /** Is given what hooks print, as it comes. */
  onOutput?: (text: string) => void;
  /** For a dialog, which covers the status bar and so shows progress and Cancel itself. */
  onProgress?: (progress: Progress) => void;
  controller?: AbortController;
}

/**
 * Runs a `writeCall`, asking first where it needs trust or could not be undone. When it settles,
 * the window shows the new state. Rejects with the failure, or with `cancelled` if the user declines.
 */
export async function perform<Name extends CallName>(
  name: Name,
  input: InputOf<Name>,
  options: PerformOptions<ResultOf<Name>>,
): Promise<ResultOf<Name>> {
  const { result, entry, warnings } = await askingAsNeeded((evenIfTooLarge) =>
    runJob(
      options.label,
      ({ signal, onUpdate }) => {
        const follow = (update: unknown) => {
          const news = update as WriteUpdate;
          if ('output' in news) return options.onOutput?.(news.output);
          onUpdate(news);
          options.onProgress?.(news);
        };
        const written: Promise<unknown> = callTrusted(
          name,
          { ...input, evenIfTooLarge },
          { signal, onUpdate: follow },
        );
        return written as Promise<Written<ResultOf<Name>>>;
      },
      options.controller,
    ),
  ).finally(announceWritten);
  const { done = entry?.title } = options;
  const message = typeof done === 'function' ? done(result) : done;
  if (warnings.length > 0) {
    const others =
      warnings.length > 1 ? `\nAnd ${countOf(warnings.length - 1, 'more warning')}.` : '';
    notify({ message: revealControls(warnings[0]) + others, tone: 'warning' });
  }
  if (message) {
    const action = entry
      ? { label: 'Undo', run: () => void turnSteps('undo', [entry]) }
      : undefined;
    notify({ message: displayLine(message), action });
  }
  return result;
}
