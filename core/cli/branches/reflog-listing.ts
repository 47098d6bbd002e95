import type { ByteString } from '../../format/bytes';
import { either, flag, integer, text, UsageError, type OptionValues } from '../../format/options';
import { parsePrettyFormat } from '../../history/pretty/format';
import { Lookups } from '../../history/pretty/lookups';
import { compileTemplate } from '../../history/pretty/template';
import { shortenRefName } from '../../store/ref-names';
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
  const { objects, refs, config } = repository;
  const { template, isTerminated } = parsePrettyFormat(
    config,
    format ?? (oneline ? oneLineTemplate : usual),
  );
  if (template === undefined)
    throw new UsageError('Only a format of placeholders is supported here.', 'unsupported-option');
  const lookups = new Lookups(repository, { dateStyle });
  const entries = [...refs.reflog(ref).reverse().entries()]
    .filter(([, { newId }]) => objects.info(newId)?.type === 'commit')
    .slice(0, count < 0 ? undefined : count);
  const lines = entries.map(([position, { newId: id, who, message }]) => {
    const selector = `@{${dateStyle ? lookups.formatDate(who) : position}}`;
    const values: Record<string, ByteString> = {
      d: shortenRefName(refs, label, false) + selector,
      D: label + selector,
      s: message,
      n: who.name,
      e: who.email,
    };
    const filled = template.replace(/%%|%g([dDsne])/g, (token, letter?: string) =>
      letter ? values[letter].replaceAll('%', '%%') : token,
    );
    return compileTemplate(filled, lookups)({ id, parents: lookups.commit(id).parents });
  });
  stdout.write(lines.join('\n') + (isTerminated && lines.length > 0 ? '\n' : ''));
}
