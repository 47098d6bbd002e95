import type { Feature } from '../app/feature';
import { settingsActions } from './actions';

export default { actions: settingsActions } satisfies Feature;
