import { objectQuestions } from '../contract/objects';
import { lazyHandlers } from './lazy';

export const objectHandlers = lazyHandlers(objectQuestions, () => import('../objects/inspecting'));
