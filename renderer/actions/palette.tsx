import { defaultFilter } from 'cmdk';
import { useState } from 'react';
import { Picker } from '../ui/picker';
import { currentActions } from './registry';

export function Palette({ close }: { close: () => void }) {
  const [text, setText] = useState('');
  const [usable] = useState(() =>
    currentActions().filter(({ disabled, action }) => !disabled && action.id !== 'app.palette'),
  );
  const items = usable
    .map((bound) => ({ bound, score: text.trim() ? defaultFilter(bound.title, text) : 1 }))
    .filter(({ score }) => score > 0.05)
    .sort((a, b) => b.score - a.score)
    .map(({ bound }) => ({
      ...bound,
      key: bound.action.id,
      run() {
        close();
        // After focus has gone back to where it was.
        setTimeout(bound.run, 10);
      },
    }));
  return (
    <Picker
      title="Command palette"
      placeholder="Type a command"
      text={text}
      onTextChange={setText}
      items={items}
      onClose={close}
    />
  );
}
