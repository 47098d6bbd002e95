import { displayName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { countOf, formatCount } from '../ui/format';
import { LoadingState, Notice } from '../ui/states';

/** Give it a new key when the suspects change. */
export function TouchedFiles({ suspectCount }: { suspectCount: number }) {
  const { answer, failure } = useAnswer('bisect.touchedFiles', {});
  if (failure) return <Notice tone="danger">{failure.message}</Notice>;
  if (!answer) return <LoadingState label="Reading the suspects" />;
  const { files, moreFiles, suspectsRead } = answer;
  return (
    <ul className="bisect-rows bisect-files selectable" aria-label="Files">
      {suspectsRead < suspectCount && (
        <li className="muted">In the newest {formatCount(suspectsRead)} suspects:</li>
      )}
      {files.map(({ path, count }) => (
        <li key={path} title={`${displayName(path)}, changed by ${countOf(count, 'suspect')}`}>
          <span className="truncate spacer">{displayName(path)}</span>
          <span className="bisect-share" style={{ width: 4 + (44 * count) / files[0].count }} />
          <span className="bisect-count">{formatCount(count)}</span>
        </li>
      ))}
      {files.length === 0 && <li className="muted">They change no files of their own.</li>}
      {moreFiles > 0 && <li className="muted">and {countOf(moreFiles, 'more file')}</li>}
    </ul>
  );
}
