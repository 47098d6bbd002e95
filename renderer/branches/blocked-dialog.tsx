import { useState } from 'react';
import { Choice } from '../ui/controls';
import { FormDialog } from '../ui/dialog';
import { countOf } from '../ui/format';
import { FileNames } from './parts';

export type Way = 'carry' | 'stash';

export interface Obstacle {
  path: string;
  reason: string;
}

interface BlockedProps {
  place: string;
  obstacles: Obstacle[];
  close: (way?: Way) => void;
}

export function BlockedDialog({ place, obstacles, close }: BlockedProps) {
  const [way, setWay] = useState<Way>('carry');
  return (
    <FormDialog
      title="Your changes are in the way"
      width={500}
      submitLabel="Stash and Switch"
      onSubmit={() => close(way)}
      onClose={close}
    >
      <p>
        Switching to <strong>{place}</strong> would overwrite your work in{' '}
        {countOf(obstacles.length, 'file')}.
      </p>
      <FileNames files={obstacles.map(({ path, reason }) => ({ path, note: reason }))} />
      <div className="choices" role="radiogroup" aria-label="What to do with your changes">
        <Choice
          type="radio"
          name="way"
          autoFocus
          label="Bring my changes along"
          hint="They are stashed, then applied there. If they conflict, the stash is kept."
          checked={way === 'carry'}
          onChange={() => setWay('carry')}
        />
        <Choice
          type="radio"
          name="way"
          label="Leave them in a stash"
          hint="All changes to tracked files, and the files above, wait under Stashes."
          checked={way === 'stash'}
          onChange={() => setWay('stash')}
        />
      </div>
    </FormDialog>
  );
}
