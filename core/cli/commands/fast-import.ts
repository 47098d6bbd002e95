import { writeFileSync } from 'node:fs';
import { toBuffer, type ByteString } from '../../format/bytes';
import { inOrder, integer } from '../../format/options';
import { counted } from '../../format/text/plural';
import { importStream } from '../../operations/streams/import';
import type { Setting } from '../../operations/streams/import-settings';
import { defineCommand, expectOperands } from '../command';
import { writing } from '../writing';

/** Their order matters, and a stream can give most of them too, so the importer reads them by name. */
const settings = [
  ['--force', 'move branches even where that loses commits'],
  ['--quiet', 'print no counts'],
  ['--stats', 'print them, as by default'],
  ['--done', "fail if the stream ends without 'done'"],
  ['--date-format <format>', 'raw, raw-permissive, rfc2822 or now'],
  ['--export-marks <file>', 'write the marks here'],
  ['--import-marks <file>', 'start with these marks'],
  ['--import-marks-if-exists <file>', 'the same, if there is such a file'],
  ['--relative-marks', 'the marks files that follow are in .git/info/fast-import'],
  ['--no-relative-marks', 'they are not'],
  ['--allow-unsafe-features', 'let the stream name files to read and write'],
  ['--rewrite-submodules-from <name>:<file>', "the marks of a submodule's export"],
  ['--rewrite-submodules-to <name>:<file>', 'and of its import'],
  ['--active-branches <n>', 'how many trees to keep in memory'],
  ['--big-file-threshold <size>', 'make no delta of a larger file'],
  ['--depth <n>', 'the longest chain of deltas'],
  ['--max-pack-size <size>', 'start another pack beyond this'],
  ['--export-pack-edges <file>', 'list each pack, with the tips when it was closed'],
];

export default defineCommand({
  summary: "Import history from a stream, such as a converter's",
  usage: ['[<options>]'],
  options: {
    settings: settings.flatMap(([spelling, help]) => inOrder(spelling, help)),
    answersTo: integer('--cat-blob-fd <descriptor>', 'answer ls, cat-blob and get-mark here'),
  },
  async run(context, { options: { answersTo = 1 }, operands, sequence }) {
    expectOperands(operands, 0);
    const { repository, stdin, stdout } = context;
    const own = sequence.flatMap((it): Setting[] =>
      'operand' in it ? [] : [[it.name.slice(2), it.value]],
    );
    const onAnswer = (bytes: ByteString | Buffer) =>
      answersTo === 1
        ? stdout.write(bytes)
        : writeFileSync(answersTo, typeof bytes === 'string' ? toBuffer(bytes) : bytes);
    const onProgressLine = (line: ByteString) => (stdout.line(line), stdout.flush());
    const session = await writing(context, 'Import a stream', () =>
      importStream(repository, stdin.chunks(), own, { onAnswer, onProgressLine }),
    );
    session.warnings.forEach(context.warn);
    if (session.settings.showsStats) {
      const counts = {
        ...session.objects.counts,
        mark: session.marks.size,
        'moved ref': session.moved.size,
      };
      const parts = Object.entries(counts).map(([noun, count]) => counted(count, noun));
      context.writeError(`Imported: ${parts.join(', ')}.\n`);
    }
    return +(session.refused.size > 0);
  },
});
