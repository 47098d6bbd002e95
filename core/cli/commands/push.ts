import { toDisplayText } from '../../format/bytes';
import { parseConfigBoolean } from '../../format/config/config-value';
import {
  badOptionValue,
  choice,
  constant,
  either,
  flag,
  list,
  option,
  text,
} from '../../format/options';
import { recordPush, type Lease } from '../../operations/remotes/push';
import { pushRecursions, pushWithSubmodules } from '../../operations/submodules/pushing';
import { plainRefName } from '../../store/refs/ref-names';
import { defineCommand } from '../command';
import { expandTagOperands } from '../remotes/fetching';
import { printPush } from '../remotes/push-report';
import { reportingOptions } from '../remotes/scope';
import { submoduleScopeOf } from '../submodules/scope';
import { writing } from '../writing';

const leaseOption = option<Lease[]>(
  '--[no-]force-with-lease[=<ref>[:<expected>]]',
  'overwrite only what has not changed since you saw it',
  ({ value }, leases = []) => {
    const [, ref, expected] = /^([^:]+)(?::(.*))?$/s.exec(value ?? '') ?? [];
    return [...leases, { ref, expected }];
  },
);

const signedOption = option(
  '--signed[=<when>]',
  'sign the push: true, false or if-asked',
  (use) => {
    const when = use.value === 'if-asked' ? use.value : parseConfigBoolean(use.value ?? null);
    if (when === null) throw badOptionValue(use, 'true, false or if-asked');
    return when;
  },
);

export default defineCommand({
  summary: 'Send commits to another repository, and move its refs',
  usage: ['[<options>] [<remote> [<refspec>...]]'],
  options: {
    ...reportingOptions,
    all: flag('--all, --branches', 'every branch'),
    mirror: flag('--mirror', "make the remote's refs the same as these"),
    tags: flag('--tags', 'every tag'),
    followTags: flag('--[no-]follow-tags', 'also the annotated tags of what is pushed'),
    delete: flag('-d, --delete', 'delete these refs there'),
    prune: flag('--prune', 'delete there what the patterns no longer find here'),
    force: flag('-f, --[no-]force', 'overwrite whatever is there'),
    leases: leaseOption,
    forceIfIncludes: flag('--[no-]force-if-includes', 'and only what your branch has held'),
    setUpstream: flag('-u, --set-upstream', 'have each branch follow the one it is pushed to'),
    atomic: flag('--[no-]atomic', 'update every ref or none'),
    dryRun: flag('-n, --dry-run', 'send nothing'),
    signed: either(signedOption, constant('--no-signed', 'do not sign it', false)),
    pushOptions: list('-o, --push-option <text>', "for the server's hooks"),
    verify: flag('--[no-]verify', 'run the pre-push hook'),
    thin: flag('--[no-]thin', 'send changes against objects that the remote has'),
    remote: text('--repo <remote>', 'the remote, if no operand names one'),
    receivePack: text('--receive-pack, --exec <command>', 'what to run on the other side'),
    submodules: either(
      choice('--recurse-submodules <how>', 'check, on-demand, only or no', pushRecursions),
      constant('--no-recurse-submodules', 'leave submodules alone', 'no'),
    ),
    porcelain: flag('--porcelain', 'print for a script'),
  },
  errorStatus: { 'unknown-revision': 1, 'hook-failed': 1 },
  async run(context, { options, operands: [remote = options.remote, ...rest] }) {
    const refspecs = expandTagOperands(rest, (ref) => ref);
    const request = { ...options, remote, refspecs };
    const results = pushWithSubmodules(submoduleScopeOf(context, options), request);
    if (results.length === 0) return 0;
    const accepted = results.map((result) => printPush(context, result, options));
    const title = `Push to ${toDisplayText(results[0].remote ?? results[0].url)}`;
    const upstreams = await writing(context, title, () => recordPush(context.repository, results));
    for (const { branch, upstream } of options.quiet ? [] : upstreams) {
      const followed = `${upstream.remote}/${plainRefName(upstream.ref)}`;
      context.stdout.line(`branch '${branch}' set up to track '${followed}'.`);
    }
    return accepted.every(Boolean) ? 0 : 1;
  },
});
