import { writeFileSync } from 'node:fs';
import { parseDiffAlgorithm } from '../../diff/drivers';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { constant, either, flag, integer, list, option, UsageError } from '../../format/options';
import { describePaths } from '../../format/path';
import { isBinary } from '../../format/text/binary';
import { resolveRevision } from '../../history/revisions/revision';
import { validMarkerSize } from '../../merge/markers';
import { configuredStyle } from '../../merge/options';
import { mapThree } from '../../merge/sides';
import { mergeText } from '../../merge/text';
import { readFileIfPresent } from '../../store/disk/files';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { placeOf } from '../place';

const highestCount = 127;
const failureStatus = 255;

function readInput(context: Context, name: ByteString, isObjectId = false): Buffer {
  const content = isObjectId
    ? context.repository.objects.readBlob(resolveRevision(context.repository, name))
    : readFileIfPresent(context.resolvePath(name));
  if (!content) throw new PlaitError('not-found', `There is no file ${describePaths([name])}.`);
  if (!isBinary(content)) return content;
  const message = `${describePaths([name])} is binary, so it has no lines to merge. Keep one version whole.`;
  throw new PlaitError('bad-encoding', message);
}

export default defineCommand({
  summary: 'Merge the changes between two files into a third',
  usage: ['[<options>] [-L <name> [-L <name> [-L <name>]]] <current> <base> <other>'],
  options: {
    stdout: flag('-p, --[no-]stdout', 'print the result, and leave <current> alone'),
    objectId: flag('--[no-]object-id', 'merge blobs, and print the id of the result'),
    style: either(
      constant('--[no-]diff3', 'show the base in conflicts', 'diff3'),
      constant('--[no-]zdiff3', 'the same, with common lines moved out', 'zdiff3'),
    ),
    favor: either(
      constant('--ours', 'settle conflicts with our lines', 'ours'),
      constant('--theirs', 'with theirs', 'theirs'),
      constant('--union', 'with both', 'union'),
    ),
    algorithm: option('--diff-algorithm <name>', 'myers, minimal, patience or histogram', (use) =>
      parseDiffAlgorithm(use.value ?? ''),
    ),
    markerSize: integer('--marker-size <n>', 'the length of conflict markers'),
    quiet: flag('-q, --quiet', 'accepted for Git; conflicts are never warned of'),
    labels: list('-L <name>', 'label the current, base and other file, in that order'),
  },
  errorStatus: { 'not-found': failureStatus, 'bad-encoding': failureStatus },
  run(context, { options, operands }) {
    expectOperands(operands, 3);
    const { labels = [] } = options;
    if (labels.length > 3) throw new UsageError('-L can be given three times at most.');
    const places = { ours: 0, base: 1, theirs: 2 };
    const texts = mapThree(places, (at) => readInput(context, operands[at], options.objectId));
    const { content, conflicts } = mergeText(texts, {
      style: options.style ?? configuredStyle(placeOf(context).config),
      favor: options.favor,
      algorithm: options.algorithm,
      markerSize: validMarkerSize(options.markerSize),
      labels: mapThree(places, (at) => labels[at] ?? operands[at]),
      joinsAcrossPunctuation: true,
    });
    if (options.stdout) context.stdout.write(content);
    else if (options.objectId)
      context.stdout.line(context.repository.objects.write('blob', content));
    else writeFileSync(context.resolvePath(operands[0]), content);
    return Math.min(conflicts, highestCount);
  },
});
