import { toByteString, toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { flag, text } from '../../format/options';
import { wildmatch } from '../../format/patterns/wildmatch';
import { isValidRefName } from '../../store/refs/ref-names';
import { remoteFor } from '../../store/remotes';
import { Repository } from '../../store/repository';
import { fetchRemoteOf } from '../../store/upstream';
import { withoutSecret } from '../../transport/address';
import { listRemoteRefs } from '../../transport/client/connect';
import { defineCommand } from '../command';
import { transportScopeOf } from '../remotes/scope';

export default defineCommand({
  summary: "List another repository's refs",
  usage: ['[<options>] [<repository> [<pattern>...]]'],
  options: {
    branches: flag('-b, --branches, -h, --heads', 'only branches'),
    tags: flag('-t, --tags', 'only tags'),
    refs: flag('--refs', 'neither HEAD nor what tags point to'),
    symref: flag('--symref', 'also what symbolic refs point to'),
    getUrl: flag('--get-url', 'print the URL after insteadOf, and stop'),
    exitCode: flag('--exit-code', 'exit with 2 if nothing is listed'),
    quiet: flag('-q, --quiet', 'do not name the remote'),
    command: text('--upload-pack <command>', 'what to run on the other side'),
  },
  run(context, { options, operands: [named, ...patterns] }) {
    const scope = transportScopeOf(context, { progress: false });
    const { place } = scope.programs;
    const branch = place instanceof Repository ? place.refs.currentBranch() : null;
    const remote = remoteFor(place.config, named ?? fetchRemoteOf(place.config, branch ?? ''));
    if (named === undefined && remote.name === 'origin' && !remote.isNamed) {
      throw new PlaitError('not-found', 'There is no remote to list. Name one.');
    }
    if (options.getUrl) return context.stdout.line(remote.urls[0]);
    const folders = [options.branches && 'refs/heads/', options.tags && 'refs/tags/'];
    const prefixes = folders.filter((folder) => typeof folder === 'string');
    const { refs } = listRemoteRefs(scope, remote.name, { prefixes, command: options.command });
    if (named === undefined && !options.quiet) {
      context.writeError(`From ${toByteString(withoutSecret(toDisplayText(remote.urls[0])))}\n`);
    }
    const shown = refs
      .flatMap((ref) => (ref.peeled ? [ref, { name: `${ref.name}^{}`, id: ref.peeled }] : ref))
      .filter(({ name }) => prefixes.length === 0 || prefixes.some((it) => name.startsWith(it)))
      .filter(({ name }) => !options.refs || isValidRefName(name))
      .filter(
        ({ name }) => !patterns[0] || patterns.some((it) => wildmatch(`*/${it}`, `/${name}`)),
      );
    for (const ref of shown) {
      if (options.symref && 'target' in ref) context.stdout.line(`ref: ${ref.target}\t${ref.name}`);
      context.stdout.line(`${ref.id}\t${ref.name}`);
    }
    return options.exitCode && shown.length === 0 ? 2 : 0;
  },
});
