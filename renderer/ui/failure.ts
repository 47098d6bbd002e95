import type { Failure } from '../../core/service/contract/values';
import { revealControls } from '../../core/service/model/text';
import { CallError } from '../api/client';

/** Anything thrown, as a code and a sentence that is safe to show. */
export function describeFailure(error: unknown): Failure {
  if (error instanceof CallError) {
    return { code: error.code, message: revealControls(error.message), data: error.data };
  }
  console.error(error);
  const detail = error instanceof Error ? error.message : String(error);
  return { code: 'internal', message: `Plait hit a bug of its own: ${revealControls(detail)}` };
}
