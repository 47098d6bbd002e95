import { GitCommitVertical, StepBack } from 'lucide-react';
import { create } from 'zustand';
import type { DiffLines } from '../../../core/service/contract/files';
import { defineAction } from '../../actions/action';
import type { Blame } from './model';

/** The blame on screen. */
export const useShownBlame = create<{ blame: Blame | null }>(() => ({ blame: null }));

const blamedAt = ({ lines }: DiffLines) => useShownBlame.getState().blame?.at(lines.start);

export const blameActions = [
  defineAction({
    id: 'blame.showCommit',
    on: 'line',
    title: 'Show the Commit of This Line',
    icon: GitCommitVertical,
    shortcut: 'C',
    group: '5-lines',
    when: (target) => !!blamedAt(target),
    async run(target) {
      const { origin, source } = blamedAt(target)!;
      await (await import('../commands')).showLineInCommit(origin, source);
    },
  }),
  defineAction({
    id: 'blame.before',
    on: 'line',
    title: 'Blame Before This Change',
    icon: StepBack,
    shortcut: 'P',
    group: '5-lines',
    when: (target) => !!blamedAt(target)?.origin.previous,
    async run(target) {
      const { origin, source } = blamedAt(target)!;
      await (await import('../commands')).blameBefore(origin, source);
    },
  }),
];
