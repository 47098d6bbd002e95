import { ShieldOff } from 'lucide-react';
import { defineAction } from '../actions/action';
import { actionsMayHaveChanged } from '../actions/registry';
import { onPreferenceChange } from '../api/preferences';
import type { Feature } from '../app/feature';
import { repositoryPreferenceKey } from '../app/store';
import { notify } from '../ui/toasts';
import { acceptedFingerprints, withdrawTrust } from './trust';

export default {
  start() {
    onPreferenceChange(repositoryPreferenceKey('trust'), actionsMayHaveChanged);
  },
  actions: [
    defineAction({
      id: 'trust.withdraw',
      title: 'Stop Trusting This Repository',
      icon: ShieldOff,
      menu: 'repository',
      group: '9-trust',
      when: () => acceptedFingerprints().length > 0,
      run() {
        withdrawTrust();
        notify({ message: 'Plait will ask before it runs this repository’s programs.' });
      },
    }),
  ],
} satisfies Feature;
