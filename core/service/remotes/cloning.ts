import { join } from 'node:path';
import { toByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { clone } from '../../operations/remotes/clone';
import { cloneRecursively } from '../../operations/submodules/recursive-clone';
import { folderNameFor } from '../../transport/address';
import type { CloneChoices, cloneCalls } from '../contract/remotes';
import type { Handlers } from '../handler';
import { WindowPolicy } from '../operations/trust';
import { resolveFromHome } from '../typed-paths';
import { withTransferHooks } from './transferring';

function suggestedName({ url, kind }: Pick<CloneChoices, 'url' | 'kind'>): string {
  return folderNameFor(url.trim(), { bare: kind !== 'checkout' });
}

function folderFor(input: CloneChoices): string {
  const name = input.name.trim() || suggestedName(input);
  if (/[/\\]|^(\.|\.\.|\.git)?$/i.test(name)) {
    throw new PlaitError('invalid-name', 'Give the name of one folder for the clone.');
  }
  return join(resolveFromHome(input.parent), name);
}

export const handlers: Handlers<keyof typeof cloneCalls> = {
  'clone.suggestName': suggestedName,

  'clone.run': (input, context) =>
    withTransferHooks(context, (hooks) => {
      const { kind, branch, depth, reference, dissociate } = input;
      const url = input.url.trim();
      const folder = folderFor(input);
      const request = {
        ...{ folder, branch, depth, dissociate },
        url: toByteString(/^~[/\\]/.test(url) ? resolveFromHome(url) : url),
        cwd: resolveFromHome('~'),
        bare: kind === 'bare',
        mirror: kind === 'mirror',
        references: reference === undefined ? [] : [resolveFromHome(reference)],
        filter: input.isPartial ? 'blob:none' : undefined,
      };
      const cloning = { ...hooks, env: context.env, policy: new WindowPolicy([]) };
      const { isEmpty, failures } =
        input.isRecursive && kind === 'checkout'
          ? cloneRecursively(request, cloning)
          : { ...clone(request, cloning), failures: [] };
      for (const { failure } of failures) hooks.onWarning?.(failure.message);
      if (isEmpty) hooks.onWarning?.('The repository that you cloned has no commits yet.');
      return folder;
    }),
};
