import type { ByteString } from '../../format/bytes';
import { parseCommandLine } from '../../format/command-line';
import { choice, constant, either, flag, text, UsageError } from '../../format/options';
import { refSelectionOptions } from '../../history/revisions/ref-selection';
import {
  readRevisionOperands,
  revisionOptions,
  walkOptionsOf,
} from '../../history/revisions/revision-arguments';
import { saveWhole } from '../../store/disk/save-whole';
import {
  openBundle,
  unbundle,
  verifyBundle,
  verifyBundleChecksum,
  type Bundle,
} from '../../transport/bundles/bundle-file';
import { bundleBytes, planBundle } from '../../transport/bundles/create-bundle';
import { defineCommand, defineCommandGroup, expectOperands } from '../command';
import type { Context } from '../context';
import { metersOf } from '../packs/streams';

const errorStatus = { 'corrupt-file': 1, 'missing-object': 1, 'not-found': 1, 'corrupt-pack': 1 };
const progress = either(
  constant('-q, --quiet', 'show no progress', false),
  constant('--progress', 'show progress', true),
);
const { maxCount, since } = revisionOptions;
const contentOptions = {
  ...{ ...refSelectionOptions, maxCount, since },
  stdin: flag('--stdin', 'read more revisions from input'),
  filter: text('--filter <filter>', 'leave objects out as a partial clone does'),
};

function listRefs({ stdout }: Context, { refs }: Bundle, names: ByteString[] = []): void {
  for (const { name, id } of refs) {
    if (names.length === 0 || names.includes(name)) stdout.line(`${id} ${name}`);
  }
}

const create = defineCommand({
  summary: 'Save refs and their history in one file',
  usage: [
    '[<options>] <file> [--all | --branches | --tags | -<n> | --since <date> | --filter <filter> | --stdin | <revision>]...',
  ],
  options: { progress, version: choice('--version <n>', 'of the format', ['2', '3']) },
  stopAtOperand: true,
  run(context, { options, operands: [file, ...rest] }) {
    if (file === undefined) throw new UsageError('Name the file to write.');
    const { repository, warn } = context;
    const more = rest.includes('--stdin') ? [...context.stdin.lines()].filter(Boolean) : [];
    const line = parseCommandLine(contentOptions, [...rest, ...more]);
    if (line.afterDashes?.length) throw new UsageError('A bundle cannot be limited to paths.');
    const { revisions } = readRevisionOperands(repository, { ...line, afterDashes: [] }, warn);
    const limits = walkOptionsOf(repository, line.options, []);
    const plan = planBundle(repository, {
      revisions,
      limits,
      filter: line.options.filter,
      onWarning: warn,
    });
    const version = options.version && ({ 2: 2, 3: 3 } as const)[options.version];
    const bytes = bundleBytes(repository, plan, {
      ...metersOf(context, options.progress),
      version,
    });
    if (file !== '-') saveWhole(context.resolvePath(file), bytes);
    else for (const piece of bytes) context.stdout.write(piece);
  },
});

const verify = defineCommand({
  summary: 'Check that a bundle is whole and fits this repository',
  usage: ['[-q] <file>'],
  options: { quiet: flag('-q, --quiet', 'do not describe it') },
  errorStatus,
  run(context, { options, operands }) {
    expectOperands(operands, 1);
    const bundle = openBundle(context.resolvePath(operands[0]));
    verifyBundle(context.repository, bundle);
    verifyBundleChecksum(bundle);
    const { stdout } = context;
    const { refs, prerequisites, hash, filter } = bundle;
    const these = (count: number) => (count === 1 ? 'this ref' : `these ${count} refs`);
    if (!options.quiet) {
      stdout.line(`The bundle contains ${these(refs.length)}:`);
      listRefs(context, bundle);
      if (prerequisites.length === 0) stdout.line('The bundle records a complete history.');
      else stdout.line(`The bundle requires ${these(prerequisites.length)}:`);
      for (const { id } of prerequisites) stdout.line(`${id} `);
      stdout.line(`The bundle uses this hash algorithm: ${hash.name}`);
      if (filter !== null) stdout.line(`The bundle uses this filter: ${filter}`);
    }
    context.writeError(`${operands[0]} is okay\n`);
  },
});

const listHeads = defineCommand({
  summary: "List a bundle's refs",
  usage: ['<file> [<ref>...]'],
  options: {},
  errorStatus,
  run(context, { operands }) {
    expectOperands(operands, 1, Infinity);
    listRefs(context, openBundle(context.resolvePath(operands[0])), operands.slice(1));
  },
});

const store = defineCommand({
  summary: "Store a bundle's objects, and list its refs",
  usage: ['[--progress] <file> [<ref>...]'],
  options: { progress },
  errorStatus,
  run(context, { options, operands }) {
    expectOperands(operands, 1, Infinity);
    const bundle = openBundle(context.resolvePath(operands[0]));
    unbundle(context.repository, bundle, metersOf(context, options.progress));
    listRefs(context, bundle, operands.slice(1));
  },
});

export default defineCommandGroup({
  summary: 'Move history by file',
  subcommands: { create, verify, 'list-heads': listHeads, unbundle: store },
});
