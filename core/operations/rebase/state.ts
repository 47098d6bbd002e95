import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { Repository } from '../../store/repository';
import type { Signing } from '../signing/sign';
import type { FixupChain } from './fixup-chain';
import type { TodoLine } from './todo';

export const stateFolder = 'rebase-merge';
export const patchesFolder = 'rebase-apply';
export const todoFile = 'git-rebase-todo';

/** What holds for every step. */
export interface StepOptions {
  strategy?: ByteString;
  strategyOptions?: ByteString[];
  signOff?: boolean;
  sign?: Signing;
  /** Stages what rerere replays. */
  autoUpdate?: boolean;
  /** What becomes of a commit whose changes turn out to be there already. */
  empty?: 'drop' | 'keep' | 'stop';
  /** Copies even the commits that could stay as they are. */
  force?: boolean;
  copiesAuthorDate?: boolean;
  ignoresDate?: boolean;
  reschedulesExec?: boolean;
  quiet?: boolean;
}

/** What is fixed when a rebase begins. */
export interface RebaseOrigin {
  branch: ByteString | null;
  onto: ObjectId;
  origHead: ObjectId;
  /** An empty commit that stands for "no parent". */
  rootStandIn: ObjectId | null;
  autostash: ObjectId | null;
  options: StepOptions;
}

/** The step at which it stopped: what staged changes are to be committed as. */
interface Waiting {
  /** The commit that is replayed, whose author stays. */
  id: ObjectId | null;
  message: ByteString;
  /** The commit that they join, if they make none of their own. */
  amends: ObjectId | null;
}

/** All that Git keeps in `rebase-merge`. */
export interface RebaseState extends RebaseOrigin {
  todo: TodoLine[];
  done: ByteString[];
  rewritten: Map<ObjectId, ObjectId>;
  /** Replayed, but with more to be joined to the result. */
  pending: ObjectId[];
  chain: FixupChain | null;
  labels: Map<ByteString, ObjectId>;
  /** The other branches to move at the end; `to` is null until their step. */
  branchUpdates: Map<ByteString, { from: ObjectId | null; to: ObjectId | null }>;
  waiting: Waiting | null;
}

/** The options that are each kept as a file: its name and its content. */
export const flagFiles = {
  signOff: ['signoff', '--signoff\n'],
  copiesAuthorDate: ['cdate_is_adate', ''],
  ignoresDate: ['ignore_date', ''],
  reschedulesExec: ['reschedule-failed-exec', ''],
  quiet: ['quiet', ''],
} as const;
export const flagNames = Object.keys(flagFiles) as (keyof typeof flagFiles)[];

export function isRebasing({ gitDir }: Repository): boolean {
  const has = (name: string) => existsSync(join(gitDir, name));
  return has(stateFolder) || (has(patchesFolder) && !has(`${patchesFolder}/applying`));
}

export function freshState(origin: RebaseOrigin, todo: TodoLine[]): RebaseState {
  const maps = { rewritten: new Map(), labels: new Map(), branchUpdates: new Map() };
  return { ...origin, ...maps, todo, done: [], pending: [], chain: null, waiting: null };
}

/** Makes the record of branches to move agree with a list that is new, or was edited. */
export function noteBranchUpdates({ refs }: Repository, state: RebaseState): void {
  const wanted = state.todo.filter(({ verb }) => verb === 'update-ref').map(({ text }) => text);
  for (const [name, { to }] of state.branchUpdates) {
    if (to === null && !wanted.includes(name)) state.branchUpdates.delete(name);
  }
  for (const name of wanted.filter((it) => !state.branchUpdates.has(it))) {
    state.branchUpdates.set(name, { from: refs.resolve(name), to: null });
  }
}
