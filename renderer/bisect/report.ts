import type { BisectCommit, BisectSummary, Landing } from '../../core/service/contract/bisect';
import { call } from '../api/client';
import { copyText } from '../ui/clipboard';
import { formatDateTime } from '../ui/format';

/** Text from the repository stays text when the report is rendered. */
const escaped = (text: string) => text.replace(/[\\`*_[\]<>&|~]/g, '\\$&');
const named = ({ id, subject }: BisectCommit) => `${id} ${escaped(subject)}`;

function factsOf(commit: BisectCommit, { merge, tag }: Landing): string[] {
  return [
    named(commit),
    '',
    `- Author: ${escaped(commit.author)}`,
    ...(commit.authorTime === null ? [] : [`- Date: ${formatDateTime(commit.authorTime)}`]),
    ...(merge ? [`- Merged in: ${named(merge)}`] : []),
    `- First tag: ${tag ? escaped(tag.name) : 'none yet'}`,
  ];
}

export async function copyReport({ candidates, terms, warnings }: BisectSummary): Promise<void> {
  const [first] = candidates;
  const log = await call('bisect.log', {});
  const findings =
    candidates.length === 1
      ? factsOf(first, await call('bisect.landing', { id: first.id }))
      : ['Skipped commits leave these possible:', '', ...candidates.map((it) => `- ${named(it)}`)];
  const lines = [
    `### First ${escaped(terms.bad)} commit`,
    '',
    ...findings,
    ...warnings.flatMap((warning) => ['', warning]),
    '',
    'Bisect log:',
    '',
    log.replace(/^(?=.)/gm, '    '),
  ];
  copyText(lines.join('\n'), 'the report');
}
