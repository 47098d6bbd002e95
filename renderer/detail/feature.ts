import { Copy, History, Maximize2 } from 'lucide-react';
import { decodeName } from '../../core/service/model/text';
import { defineAction } from '../actions/action';
import { call } from '../api/client';
import { getPreference, setPreference } from '../api/preferences';
import type { Feature } from '../app/feature';
import { setRange } from '../history/store';
import { copyText } from '../ui/clipboard';
import { maximisedPreference, maximiseShortcut } from './maximised';

const isMaximised = () => getPreference(maximisedPreference, false);

export default {
  actions: [
    defineAction({
      id: 'detail.maximise',
      title: 'Maximise Commit',
      icon: Maximize2,
      shortcut: maximiseShortcut,
      menu: 'view',
      group: '2-layout',
      checked: isMaximised,
      run: () => setPreference(maximisedPreference, !isMaximised()),
    }),
    defineAction({
      id: 'file.showHistory',
      on: 'file',
      title: 'Show History of This File',
      icon: History,
      group: '7-look',
      run({ path }) {
        const name = decodeName(path);
        setPreference(maximisedPreference, false);
        setRange(['--', /^:|[*?[\\]/.test(name) ? `:(literal)${name}` : name]);
      },
    }),
    defineAction({
      id: 'commit.copyMessage',
      on: 'commit',
      title: 'Copy Commit Message',
      icon: Copy,
      group: '8-copy',
      run: async ({ id }) => copyText(await call('detail.message', { id }), 'the message'),
    }),
  ],
} satisfies Feature;
