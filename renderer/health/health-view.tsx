import { RefreshCw, Sparkles, X } from 'lucide-react';
import { Button, IconButton } from '../ui/controls';
import { countOf, formatSize } from '../ui/format';
import { Notice } from '../ui/states';
import './health.css';
import { IntegrityCard } from './integrity';
import { LargestFilesCard } from './largest-files';
import { askToOptimise } from './optimise-dialog';
import { Card, Status } from './parts';
import { useHealth } from './store';
import { bytesIn, closeHealth, examine } from './work';

export default function HealthView() {
  const isChanging = useHealth(({ repair, upkeep }) => !!(repair.progress ?? upkeep.progress));
  return (
    <section className="column" aria-label="Health">
      <div className="pane-bar health-bar">
        <h1 className="spacer">Health</h1>
        <Button
          variant="quiet"
          icon={RefreshCw}
          disabled={isChanging}
          onClick={() => void examine()}
        >
          Check Again
        </Button>
        <IconButton icon={X} label="Close Health" onClick={closeHealth} />
      </div>
      <div className="health-page">
        <IntegrityCard isChanging={isChanging} />
        <StorageCard isChanging={isChanging} />
        <LargestFilesCard />
      </div>
    </section>
  );
}

function StorageCard({ isChanging }: { isChanging: boolean }) {
  const { storage, upkeep, weights } = useHealth();
  const sizes = storage.answer;
  const kinds = weights.answer?.kinds;
  const figures =
    sizes &&
    ([
      ['All objects', bytesIn(sizes), kinds ? countOf(kinds.commit.count, 'commit') : '\xa0'],
      [
        'Packed',
        sizes.packBytes,
        `${countOf(sizes.packedCount, 'object')} in ${countOf(sizes.packCount, 'pack')}`,
      ],
      ['Loose', sizes.looseBytes, countOf(sizes.looseCount, 'object')],
      ['Undo', sizes.undoBytes, 'Kept apart from the objects'],
    ] as const);
  const button = (
    <Button
      size="small"
      variant={sizes?.needsOptimising ? 'primary' : 'default'}
      icon={Sparkles}
      disabled={isChanging}
      onClick={() => void askToOptimise()}
    >
      Optimise…
    </Button>
  );
  return (
    <Card title="Size" actions={button}>
      {figures ? (
        <dl className="health-figures">
          {figures.map(([name, bytes, detail]) => (
            <div key={name}>
              <dt className="muted">{name}</dt>
              <dd>
                <strong>{formatSize(bytes)}</strong>
                <span className="muted">{detail}</span>
              </dd>
            </div>
          ))}
        </dl>
      ) : (
        <Status of={storage} />
      )}
      <Status of={upkeep} />
      {!upkeep.progress && upkeep.answer && <Notice>{upkeep.answer}</Notice>}
      {!upkeep.progress && sizes?.needsOptimising && (
        <Notice>
          There are enough loose objects or packs to slow things down. Optimising gathers them.
        </Notice>
      )}
    </Card>
  );
}
