import { History, Redo2, Undo2 } from 'lucide-react';
import { createElement } from 'react';
import { displayLine } from '../../core/service/model/text';
import { defineAction } from '../actions/action';
import { actionsMayHaveChanged } from '../actions/registry';
import { onEvent } from '../api/client';
import type { Feature } from '../app/feature';
import { onWritten } from '../operations/written';
import { showDialog } from '../ui/dialog';
import { OperationsDialog } from './operations-dialog';
import { nextStep, refreshUndo, useUndo, type Direction } from './store';
import { turnNext } from './turning';

function turnAction(direction: Direction, title: string) {
  return {
    id: `undo.${direction}`,
    title,
    titleFor: () => `${title} “${displayLine(nextStep(direction)?.title ?? '')}”`,
    menu: 'edit',
    group: '1-undo',
    when: () => nextStep(direction) !== undefined,
    run: () => turnNext(direction),
  } as const;
}

export default {
  start() {
    useUndo.subscribe(actionsMayHaveChanged);
    onWritten(refreshUndo);
    onEvent('repository-changed', () => void refreshUndo());
    onEvent('engine-restarted', () => void refreshUndo());
    void refreshUndo();
  },
  actions: [
    defineAction({
      ...turnAction('undo', 'Undo'),
      icon: Undo2,
      shortcut: 'Mod+Z',
      toolbar: { order: 30, label: 'Undo' },
    }),
    defineAction({
      ...turnAction('redo', 'Redo'),
      icon: Redo2,
      shortcut: 'Mod+Shift+Z',
      toolbar: { order: 31 },
    }),
    defineAction({
      id: 'undo.list',
      title: 'Show Operations',
      icon: History,
      toolbar: { order: 32 },
      menu: 'edit',
      group: '1-undo',
      run() {
        void refreshUndo();
        return showDialog((close) => createElement(OperationsDialog, { onClose: close }));
      },
    }),
  ],
} satisfies Feature;
