import type { CallGroups, EngineCallName, EngineGroup } from './contract';
import type { FindHandler, Handlers } from './handler';
import { historyHandlers } from './history/handlers';
import { refsHandlers } from './history/refs-handlers';

type Module<Group extends EngineGroup> = {
  handlers: Handlers<keyof CallGroups[Group] & EngineCallName>;
};

/** All but the first two are loaded on first use, so that a thread starts without their code. */
const modules: { [Group in EngineGroup]: () => Module<Group> | Promise<Module<Group>> } = {
  historyCalls: () => ({ handlers: historyHandlers }),
  refsCalls: () => ({ handlers: refsHandlers }),
  bisectJobs: () => import('./bisect/jobs'),
  bisectPresence: () => import('./bisect/presence'),
  bisectCalls: () => import('./bisect/writes'),
  branchCalls: () => import('./branches/handlers'),
  branchQuestions: () => import('./branches/questions'),
  changesCalls: () => import('./changes/handlers'),
  conflictsCalls: () => import('./conflicts/calls'),
  detailCalls: () => import('./detail/handlers'),
  exportFileCalls: () => import('./exchange/exporting'),
  importFileCalls: () => import('./exchange/importing'),
  fileSearches: () => import('./files/searches'),
  fileQuestions: () => import('./files/viewing'),
  filteringCalls: () => import('./filtering/handlers'),
  healthJobs: () => import('./health/jobs'),
  recoveryCalls: () => import('./health/recovery'),
  lineageJobs: () => import('./lineage/jobs'),
  noteCalls: () => import('./lineage/notes'),
  lineageQuestions: () => import('./lineage/questions'),
  mergeQuestions: () => import('./merging/forecasts'),
  mergeCalls: () => import('./merging/handlers'),
  operationQuestions: () => import('./merging/status'),
  objectQuestions: () => import('./objects/inspecting'),
  exportCalls: () => import('./patches/exporting'),
  importCalls: () => import('./patches/importing'),
  mailCalls: () => import('./patches/mailing'),
  rebaseCalls: () => import('./rebase/handlers'),
  rebaseQuestions: () => import('./rebase/questions'),
  refTableCalls: () => import('./ref-table/deleting'),
  refTableQuestions: () => import('./ref-table/questions'),
  cloneCalls: () => import('./remotes/cloning'),
  remoteQuestions: () => import('./remotes/questions'),
  transferCalls: () => import('./remotes/transfers'),
  remoteWrites: () => import('./remotes/writes'),
  searchCalls: () => import('./search/handlers'),
  searchViewCalls: () => import('./search/placing'),
  configCalls: () => import('./settings/handlers'),
  bundleCalls: () => import('./sharing/bundles'),
  shareCalls: () => import('./sharing/share'),
  submoduleCalls: () => import('./submodules/changing'),
  submoduleQuestions: () => import('./submodules/listing'),
  undoCalls: () => import('./operations/undo'),
};

export const findHandler: FindHandler = async (group, name) => {
  const { handlers } = await modules[group]();
  return handlers[name as keyof typeof handlers];
};
