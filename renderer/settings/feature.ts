import type { Feature } from '../app/feature';
import { settingsActions } from './actions';
import { followTextSize } from './text-size';

// Not in `start`, as the welcome screen follows it too.
followTextSize();

export default { actions: settingsActions } satisfies Feature;
