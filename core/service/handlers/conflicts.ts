import type { ConflictCallName } from '../conflicts/calls';
import type { Handlers } from '../handler';

const calls = async () => (await import('../conflicts/calls')).answers;

export const conflictsHandlers: Handlers<ConflictCallName> = {
  'conflicts.list': async (...args) => (await calls())['conflicts.list'](...args),
  'conflicts.open': async (...args) => (await calls())['conflicts.open'](...args),
  'conflicts.version': async (...args) => (await calls())['conflicts.version'](...args),
  'conflicts.origins': async (...args) => (await calls())['conflicts.origins'](...args),
  'conflicts.save': async (...args) => (await calls())['conflicts.save'](...args),
  'conflicts.markResolved': async (...args) => (await calls())['conflicts.markResolved'](...args),
  'conflicts.choose': async (...args) => (await calls())['conflicts.choose'](...args),
  'conflicts.reset': async (...args) => (await calls())['conflicts.reset'](...args),
  'conflicts.forget': async (...args) => (await calls())['conflicts.forget'](...args),
  'conflicts.runTool': async (...args) => (await calls())['conflicts.runTool'](...args),
};
