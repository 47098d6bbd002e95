import type { ByteString } from '../../format/bytes';
import { parseCommandLine } from '../../format/command-line';
import { cleanupModes } from '../../format/commit-message';
import { hasErrorCode, PlaitError } from '../../format/errors';
import { choice, constant, either, flag, list, option, readInteger } from '../../format/options';
import type { OptionValues } from '../../format/options';
import { strategies } from '../../merge/strategies';
import type { Config } from '../../store/config/config';
import { plainRefName } from '../../store/refs/ref-names';

const usualLogLength = 20;

/** What merging, picking and reverting have in common. */
export const sharedMergeOptions = {
  strategyOptions: list('-X, --strategy-option <option>', 'such as ours, theirs or patience'),
  edit: flag('-e, --[no-]edit', 'edit the message'),
  cleanup: choice('--cleanup <mode>', 'how to tidy the message', ['default', ...cleanupModes]),
  autoUpdate: flag('--[no-]rerere-autoupdate', 'stage the resolutions that rerere replays'),
};

/** Declared here, as `branch.<name>.mergeOptions` holds them too. */
export const mergeOptions = {
  ...sharedMergeOptions,
  fastForward: either(
    constant('--ff', 'fast-forward where possible', 'allow'),
    constant('--no-ff', 'always make a merge commit', 'never'),
    constant('--ff-only', 'refuse anything but a fast-forward', 'only'),
  ),
  squash: flag('--[no-]squash', 'stage the changes as if they were made here'),
  commit: flag('--[no-]commit', 'commit the result'),
  strategy: choice('-s, --strategy <name>', 'how to merge', strategies),
  allowUnrelatedHistories: flag('--[no-]allow-unrelated-histories', 'even with no common commit'),
  autostash: flag('--[no-]autostash', 'stash local changes, and bring them back afterwards'),
  log: either(
    option('--log[=<n>]', 'list the merged commits in the message', (use) =>
      use.value === undefined ? usualLogLength : readInteger(use),
    ),
    constant('--no-log', 'do not list them', 0),
  ),
  signOff: flag('--[no-]signoff', 'add a Signed-off-by trailer'),
  verify: flag('--[no-]verify', 'run the pre-merge-commit and commit-msg hooks'),
  verifySignatures: flag('--[no-]verify-signatures', 'refuse a tip without a good signature'),
  stat: either(flag('--[no-]stat', 'list the changed files'), constant('-n', 'do not', false)),
  quiet: flag('-q, --quiet', 'print no summary'),
};

export type MergeChoices = OptionValues<typeof mergeOptions>;

function optionsOfBranch(config: Config, branch: ByteString | null): MergeChoices {
  if (branch === null) return {};
  const key = `branch.${plainRefName(branch)}.mergeOptions`;
  try {
    return parseCommandLine(mergeOptions, config.get(key)?.match(/\S+/g) ?? []).options;
  } catch (error) {
    if (!hasErrorCode(error, 'bad-argument', 'unsupported-option')) throw error;
    throw new PlaitError('bad-config', `${error.message} Correct the branch's mergeOptions.`);
  }
}

/** What was asked for, over the branch's options, over the `merge.*` settings. */
export function withMergeSettings<Asked extends MergeChoices>(
  config: Config,
  branch: ByteString | null,
  asked: Asked,
): Asked {
  const fastForward = config.getBooleanOr('merge.ff', 'only');
  const log = config.get('merge.log') ?? '';
  const settings: MergeChoices = {
    fastForward: fastForward === 'only' ? 'only' : fastForward === false ? 'never' : 'allow',
    autostash: config.getBoolean('merge.autoStash'),
    verifySignatures: config.getBoolean('merge.verifySignatures'),
    stat: config.getBooleanOr('merge.stat', 'compact') !== false,
    log: /^\d+$/.test(log) ? Number(log) : config.getBoolean('merge.log') ? usualLogLength : 0,
  };
  const given = [optionsOfBranch(config, branch), asked]
    .flatMap((choices) => Object.entries(choices))
    .filter(([, value]) => value !== undefined);
  return { ...settings, ...Object.fromEntries(given) } as Asked;
}
