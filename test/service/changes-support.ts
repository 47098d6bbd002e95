import { onTestFinished } from 'vitest';
import { placeOf } from '../../core/service/model/diff-lines';
import { editsOf } from '../../core/service/model/edits';
import { trustRequestOf } from '../../core/service/operations/trust';
import { openRepository } from '../../core/store/repository';
import type { TestRepository } from '../support/git';
import { answerCall } from '../support/handlers';

const overTheWire = (value: unknown) => JSON.parse(JSON.stringify(value));

/** Calls the engine as a window does, on one repository that stays open. */
export function windowOn(git: TestRepository, { isTrusted = true } = {}) {
  const repository = openRepository(git.path, { env: git.env });
  onTestFinished(() => repository.close());
  const call = async (name: string, input: object = {}, context: object = {}) => {
    repository.refresh();
    const trusted = isTrusted ? [trustRequestOf(repository).fingerprint] : [];
    return overTheWire(
      await answerCall(name, overTheWire({ ...input, trusted }), {
        repository,
        report() {},
        throwIfCancelled() {},
        ...context,
      }),
    );
  };

  /** The input for the lines of a file's diff that are shown as `-text` or `+text`. */
  const pick = async (section: string, path: string, wanted: string[], options = {}) => {
    const { diffs } = await call('changes.open', {
      section,
      files: [{ path, status: 'M' }],
      options,
    });
    const [{ before, after, body }] = diffs;
    const lines = body.pages
      .flatMap((page) =>
        page.lines.map(({ text }, nth) => ({ text, ...placeOf(body.runs, page.start + nth) })),
      )
      .filter(
        ({ kind, text }) =>
          kind !== 'same' && wanted.includes((kind === 'added' ? '+' : '-') + text),
      );
    if (lines.length !== wanted.length) throw new Error(`The diff does not show ${wanted.join()}`);
    const [removed, added] = ['oldLine', 'newLine'].map((side) =>
      lines.flatMap((line) => line[side] ?? []),
    );
    return {
      path,
      before: before?.id ?? null,
      after: after?.id ?? null,
      edits: editsOf(body.runs),
      removed,
      added,
    };
  };
  return { repository, call, pick };
}
