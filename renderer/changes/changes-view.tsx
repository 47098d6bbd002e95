import { revealControls } from '../../core/service/model/text';
import { Button } from '../ui/controls';
import { Split } from '../ui/split';
import { ErrorState, LoadingState, Notice } from '../ui/states';
import './changes.css';
import { CommitBox } from './commit/commit-box';
import { DiffSide, TrustButton } from './diff-side';
import { FileSections } from './file-sections';
import { refreshChanges } from './status';
import { useChanges } from './store';

export function ChangesView() {
  const failure = useChanges((state) => state.failure);
  const doubt = useChanges((state) => state.doubt);
  const isLoaded = useChanges((state) => state.fingerprint !== undefined);
  if (failure) {
    const retry = <Button onClick={() => void refreshChanges('everything')}>Try Again</Button>;
    return <ErrorState title="The working tree cannot be read" failure={failure} actions={retry} />;
  }
  if (!isLoaded) return <LoadingState label="Looking for changes" />;
  return (
    <div className="column">
      {doubt && (
        <Notice flush tone="warning" actions={<TrustButton failure={doubt} />}>
          {revealControls(doubt.message)}
        </Notice>
      )}
      <Split
        name="changes"
        label="Resize the list of files"
        orientation="horizontal"
        defaultSize={288}
        minSizes={[180, 300]}
        first={<FileSections />}
        second={
          <div className="column">
            <DiffSide />
            <CommitBox />
          </div>
        }
      />
    </div>
  );
}
