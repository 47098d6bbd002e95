import type { ByteString } from '../../format/bytes';
import { either, flag, integer, text, UsageError, type OptionValues } from '../../format/options';
import { parsePrettyFormat } from '../../history/pretty/format';
import { Lookups } from '../../history/pretty/lookups';
import { compileTemplate } from '../../history/pretty/template';
import { loggedCommits } from '../../history/walking/reflog-walk';
import type { Context } from '../context';

/** How `reflog` and `stash list` print. */
export const reflogOptions = {
  count: integer('-<n>, -n, --max-count <n>', 'only the newest entries'),
  format: either(
    text('--format <format>', 'text with %placeholders, %gd and %gs among them'),
    text('--pretty <format>', 'the same'),
  ),
  oneline: flag('--oneline', 'the short id, the entry and its message'),
  dateStyle: text('--date <style>', 'name entries by their time, in this style'),
};

export const oneLineTemplate = '%h %gD: %gs';

/** `label` is the ref as the user named it, and `usual` the template unless another is asked for. */
export function printReflog(
  { repository, stdout }: Context,
  { ref, label, usual }: { ref: ByteString; label: ByteString; usual: ByteString },
  { count = Infinity, format, oneline, dateStyle }: OptionValues<typeof reflogOptions>,
): void {
  const { template, isTerminated } = parsePrettyFormat(
    repository.config,
    format ?? (oneline ? oneLineTemplate : usual),
  );
  if (template === undefined)
    throw new UsageError('Only a format of placeholders is supported here.', 'unsupported-option');
  const lookups = new Lookups(repository, { dateStyle, datesReflogs: dateStyle !== undefined });
  const lines = loggedCommits(repository, ref, label)
    .slice(0, count < 0 ? undefined : count)
    .map(compileTemplate(template, lookups));
  stdout.write(lines.join('\n') + (isTerminated && lines.length > 0 ? '\n' : ''));
}
