import { CircleAlert, SquareTerminal, X } from 'lucide-react';
import { useLayoutEffect, useRef } from 'react';
import { plainOutput } from '../../../core/service/model/text';
import { Button, IconButton } from '../../ui/controls';
import { Spinner } from '../../ui/states';
import { commitNow, dismissOutput, useCommitSession } from './session';

const skippableHooks: unknown[] = ['pre-commit', 'commit-msg'];

/** What the hooks print, as they run, and why a commit failed. */
export function HookOutput() {
  const { output, failure, isCommitting } = useCommitSession();
  const log = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => log.current?.scrollTo(0, log.current.scrollHeight), [output]);
  if (!output && !failure) return null;
  const Icon = failure ? CircleAlert : SquareTerminal;
  return (
    <div className={`hook-output ${failure ? 'failed' : ''}`}>
      <header>
        {isCommitting ? <Spinner /> : <Icon size={15} aria-hidden />}
        <span className="spacer selectable" role={failure ? 'alert' : 'status'}>
          {failure?.message ?? (isCommitting ? 'Running hooks…' : 'What the hooks said')}
        </span>
        {failure?.code === 'hook-failed' && skippableHooks.includes(failure.data?.name) && (
          <Button size="small" onClick={() => void commitNow({ noVerify: true })}>
            Skip Hooks and Commit
          </Button>
        )}
        {!isCommitting && (
          <IconButton size="small" icon={X} label="Close the output" onClick={dismissOutput} />
        )}
      </header>
      {output && (
        <pre ref={log} className="mono selectable" role="log" aria-label="Hook output" tabIndex={0}>
          {plainOutput(output)}
        </pre>
      )}
    </div>
  );
}
