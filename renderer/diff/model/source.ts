import type {
  ChangedFile,
  DiffAnswer,
  DiffAnswers,
  DiffQuestion,
} from '../../../core/service/contract/diff';

/** A changed file as actions see it. A feature may add fields with `declare module`. */
export interface FileTarget extends ChangedFile {
  /** The commit that it is shown from, if any. */
  commit?: string;
  /** The commit of its old side, where that is no parent. */
  comparedWith?: string;
}

declare module '../../actions/action' {
  interface Targets {
    file: FileTarget;
  }
}

/** Where a diff's content comes from: one call, which a `DiffSet` in the engine answers. */
export interface DiffSource {
  ask(question: DiffQuestion, signal: AbortSignal): Promise<DiffAnswer>;
  targetOf(file: ChangedFile): FileTarget;
}

export type Ask = <Question extends DiffQuestion>(
  question: Question,
  signal?: AbortSignal,
) => Promise<DiffAnswers[Question['kind']]>;
