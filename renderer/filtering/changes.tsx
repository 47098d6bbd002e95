import { ArrowRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FilterReport } from '../../core/service/contract/filtering';
import { displayLine, displayName, displayRefName } from '../../core/service/model/text';
import { More } from '../branches/parts';
import { countOf, formatCount, formatSize, shortId } from '../ui/format';

export function Listing(props: { title: string; note?: string; children: ReactNode }) {
  return (
    <section className="filter-listing">
      <h3>
        {props.title} <span className="muted">{props.note}</span>
      </h3>
      <ul className="selectable" aria-label={props.title} tabIndex={0}>
        {props.children}
      </ul>
    </section>
  );
}

/** What a filter will do or has done, in words that fit both. */
export function Changes({ report }: { report: FilterReport }) {
  const { commits, files, refs, example, lostSignatures, leftOut } = report;
  const figures = [
    [commits.rewritten, 'rewritten'],
    [commits.dropped, 'dropped'],
    [commits.total - commits.rewritten - commits.dropped, 'untouched'],
  ] as const;
  const unsigned = [
    lostSignatures.commits > 0 && countOf(lostSignatures.commits, 'commit'),
    lostSignatures.tags > 0 && countOf(lostSignatures.tags, 'tag'),
  ].filter(Boolean);
  return (
    <>
      <ul className="filter-figures" aria-label="Commits">
        {figures.map(([count, what]) => (
          <li key={what}>
            <strong>{formatCount(count)}</strong> {count === 1 ? 'commit' : 'commits'} {what}
          </li>
        ))}
      </ul>
      {files.length > 0 && (
        <Listing
          title="Removed files"
          note={`${countOf(report.fileCount, 'file')}, ${formatSize(report.size)} in all`}
        >
          {files.map(({ path, versionCount, size }) => (
            <li key={path}>
              <span className="truncate spacer" title={displayName(path)}>
                {displayName(path)}
              </span>
              <span className="muted">
                {versionCount
                  ? `${countOf(versionCount, 'version')}, ${formatSize(size)}`
                  : 'submodule'}
              </span>
            </li>
          ))}
          <More count={report.fileCount - files.length} />
        </Listing>
      )}
      {example && (
        <Listing
          title="Changed messages"
          note={`in ${countOf(commits.reworded, 'commit')}, such as`}
        >
          <li>
            <del className="truncate muted">{displayLine(example.before)}</del>
          </li>
          <li>
            <ins className="truncate">{displayLine(example.after)}</ins>
          </li>
        </Listing>
      )}
      <Listing title="Branches and tags" note={formatCount(report.refCount)}>
        {refs.map(({ name, from, to }) => (
          <li key={name}>
            <span className="truncate spacer">
              {displayRefName(name)}{' '}
              {name.startsWith('refs/tags/') && <span className="muted">tag</span>}
            </span>
            <span className="mono muted">{shortId(from)}</span>
            <ArrowRight size={12} role="img" aria-label="to" />
            <span className={`mono ${to ? '' : 'filter-deleted'}`}>
              {to ? shortId(to) : 'deleted'}
            </span>
          </li>
        ))}
        <More count={report.refCount - refs.length} />
      </Listing>
      {commits.renamed > 0 && <p>New name or e-mail in {countOf(commits.renamed, 'commit')}.</p>}
      {unsigned.length > 0 && <p>Signatures removed from {unsigned.join(' and ')}.</p>}
      {leftOut.length > 0 && (
        <p>Left alone, never having had the folder: {leftOut.map(displayRefName).join(', ')}.</p>
      )}
    </>
  );
}
