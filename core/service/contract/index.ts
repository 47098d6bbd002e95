import type { z } from 'zod';
import { appCalls } from './app';
import { bisectCalls, bisectJobs, bisectPresence } from './bisect';
import { branchCalls, branchQuestions } from './branches';
import { configCalls, userConfigCalls } from './config';
import { changesCalls } from './changes';
import { conflictsCalls } from './conflicts';
import { detailCalls } from './detail';
import { exportFileCalls, importFileCalls } from './exchange';
import { fileQuestions, fileSearches } from './files';
import { filteringCalls } from './filtering';
import { healthJobs, recoveryCalls } from './health';
import { historyCalls } from './history';
import { lineageJobs, lineageQuestions, noteCalls } from './lineage';
import { mergeCalls, mergeQuestions, operationQuestions } from './merging';
import { objectQuestions } from './objects';
import { exportCalls, importCalls, mailCalls } from './patches';
import { promptCalls } from './prompts';
import { rebaseCalls, rebaseQuestions } from './rebase';
import { refTableCalls, refTableQuestions } from './ref-table';
import { refsCalls } from './refs';
import { cloneCalls, remoteQuestions, remoteWrites, transferCalls } from './remotes';
import { searchCalls, searchViewCalls } from './search';
import { bundleCalls, shareCalls } from './sharing';
import { submoduleCalls, submoduleQuestions } from './submodules';
import { undoCalls } from './undo';

/** Every call that the window can make. One module answers each group. */
export const callGroups = {
  appCalls,
  refsCalls,
  historyCalls,
  detailCalls,
  lineageQuestions,
  lineageJobs,
  noteCalls,
  fileQuestions,
  fileSearches,
  conflictsCalls,
  changesCalls,
  undoCalls,
  bisectPresence,
  bisectJobs,
  bisectCalls,
  branchQuestions,
  branchCalls,
  mergeQuestions,
  operationQuestions,
  mergeCalls,
  rebaseQuestions,
  rebaseCalls,
  filteringCalls,
  exportCalls,
  importCalls,
  mailCalls,
  searchCalls,
  searchViewCalls,
  remoteQuestions,
  transferCalls,
  remoteWrites,
  cloneCalls,
  promptCalls,
  shareCalls,
  bundleCalls,
  refTableQuestions,
  refTableCalls,
  exportFileCalls,
  importFileCalls,
  objectQuestions,
  healthJobs,
  recoveryCalls,
  submoduleQuestions,
  submoduleCalls,
  configCalls,
  userConfigCalls,
};

export type CallGroups = typeof callGroups;
type Group = keyof CallGroups;

/** A function that may be any of these can only be given what all of them take. */
type Contract = { [Name in Group]: (calls: CallGroups[Name]) => void }[Group] extends (
  calls: infer All,
) => void
  ? All
  : never;

export type CallName = keyof Contract;
export type HostCallName = {
  [Name in CallName]: Contract[Name]['answerer'] extends 'host' ? Name : never;
}[CallName];
export type EngineCallName = Exclude<CallName, HostCallName>;
export type EngineGroup = {
  [Name in Group]: keyof CallGroups[Name] extends HostCallName ? never : Name;
}[Group];

/** What a caller passes, and what a handler receives once defaults are filled in. */
export type InputOf<Name extends CallName> = z.input<Contract[Name]['input']>;
export type ParsedInputOf<Name extends CallName> = z.output<Contract[Name]['input']>;
export type OutputOf<Name extends CallName> = NonNullable<Contract[Name]['types']>['output'];
export type UpdateOf<Name extends CallName> = NonNullable<Contract[Name]['types']>['update'];
