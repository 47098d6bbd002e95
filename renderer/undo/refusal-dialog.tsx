import type { Refusal } from '../../core/service/contract/undo';
import { displayLine } from '../../core/service/model/text';
import { Button } from '../ui/controls';
import { Dialog } from '../ui/dialog';
import { formatCount } from '../ui/format';
import type { Direction } from './store';
import './undo.css';

interface RefusalDialogProps extends Refusal {
  direction: Direction;
  /** With true when the user wants the earlier files. */
  onClose: (wantsFiles?: true) => void;
}

export function RefusalDialog({
  direction,
  title,
  obstacles,
  count,
  hasEarlierFiles,
  onClose,
}: RefusalDialogProps) {
  return (
    <Dialog title="That would overwrite later work" width={520} onClose={onClose}>
      <p>
        Plait did not {direction} “{displayLine(title)}”. Since then:
      </p>
      <ul className="undo-obstacles selectable" aria-label="Later changes" tabIndex={0}>
        {obstacles.map((obstacle) => (
          <li key={obstacle}>{displayLine(obstacle)}</li>
        ))}
        {count > obstacles.length && (
          <li className="muted">And {formatCount(count - obstacles.length)} more.</li>
        )}
      </ul>
      <p className="muted">
        Nothing was changed. Put {count === 1 ? 'that' : 'those'} back to try again. Other
        operations can be {direction}ne one at a time from the list of operations.
      </p>
      <div className="dialog-buttons">
        {hasEarlierFiles && (
          <Button onClick={() => onClose(true)}>Save Earlier Files as Copies</Button>
        )}
        <Button variant="primary" autoFocus onClick={() => onClose()}>
          OK
        </Button>
      </div>
    </Dialog>
  );
}
