import { FlaskConical } from 'lucide-react';
import { defineAction } from '../actions/action';
import { call } from '../api/client';
import type { Feature } from '../app/feature';
import { SampleHint } from './sample-hint';

export default {
  actions: [
    defineAction({
      id: 'app.sample',
      title: 'Try a Sample',
      icon: FlaskConical,
      menu: 'file',
      group: '1-open',
      anywhere: true,
      run: () => call('app.openSample', {}),
    }),
  ],
  Banner: SampleHint,
} satisfies Feature;
