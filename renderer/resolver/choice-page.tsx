import { Box, File, FileTerminal, FileX, Folder, Link2 } from 'lucide-react';
import { useState } from 'react';
import type {
  FileChoice,
  OpenedConflict,
  Origins,
  SideNames,
  VersionPreview,
} from '../../core/service/contract/conflicts';
import { sides } from '../../core/service/model/resolution';
import { displayName, revealControls } from '../../core/service/model/text';
import { Button } from '../ui/controls';
import './choice-page.css';
import { formatSize } from '../ui/format';
import { questionOf } from './choice-wording';
import { OriginLine } from './origins';
import { SideName } from './side-name';

interface ChoicePageProps {
  file: OpenedConflict;
  sides: SideNames;
  origins?: Origins;
  onChoose: (choice: FileChoice) => void;
  onKeep?: () => void;
}

/** A conflict that is settled by choosing between whole versions. */
export function ChoicePage({ file, sides: names, origins, onChoose, onKeep }: ChoicePageProps) {
  const { story, hint, labels } = questionOf(file, names);
  const button = (choice: FileChoice, className = '') => (
    <Button
      key={choice}
      size="large"
      className={className}
      title={labels[choice]}
      onClick={() => onChoose(choice)}
    >
      <span className="truncate">{labels[choice]}</span>
    </Button>
  );
  return (
    <div className="choice-page">
      <header className="selectable">
        <h3>{story}</h3>
        {hint && <p className="muted">{hint}</p>}
      </header>
      <div className="choice-cards">
        {sides.map((side) => (
          <div key={side} className={`choice-card ${side}`}>
            <header>
              <SideName side={side} names={names} />
              <OriginLine commits={origins?.[side] ?? []} />
            </header>
            <Preview preview={file.previews[side]} label={`The version from ${names[side].name}`} />
            {file.choices.includes(side) && button(side, `take ${side}`)}
          </div>
        ))}
      </div>
      <footer>
        {file.choices.flatMap((choice) =>
          choice === 'ours' || choice === 'theirs' ? [] : button(choice),
        )}
        {onKeep && (
          <Button size="large" variant="quiet" onClick={onKeep}>
            Keep What Is on Disk Now
          </Button>
        )}
      </footer>
    </div>
  );
}

const looks = {
  file: [File, 'File'],
  executable: [FileTerminal, 'Executable file'],
  symlink: [Link2, 'Link'],
  submodule: [Box, 'Submodule'],
  folder: [Folder, 'Folder'],
} as const;

function Preview({ preview, label }: { preview: VersionPreview | null; label: string }) {
  const [pixels, setPixels] = useState('');
  if (!preview) {
    return (
      <figure className="version-preview is-absent">
        <div className="version-symbol">
          <FileX size={32} aria-hidden />
          No such file
        </div>
      </figure>
    );
  }
  const { type, path, size, image, excerpt } = preview;
  const [Icon, noun] = looks[type];
  const isPointer = type === 'symlink' || type === 'submodule';
  const facts = [noun, pixels, size !== undefined && formatSize(size)].filter(Boolean);
  return (
    <figure className="version-preview" aria-label={label}>
      {image ? (
        <div className="version-image">
          <img
            src={image}
            alt={label}
            onLoad={({ currentTarget: it }) =>
              setPixels(`${it.naturalWidth} × ${it.naturalHeight}`)
            }
          />
        </div>
      ) : excerpt && !isPointer ? (
        <pre className="mono selectable" tabIndex={0}>
          {preview.isDiff ? (
            <ChangedLines text={revealControls(excerpt)} />
          ) : (
            revealControls(excerpt)
          )}
        </pre>
      ) : (
        <div className="version-symbol">
          <Icon size={32} aria-hidden />
          <span className="mono selectable">{revealControls(excerpt ?? '')}</span>
        </div>
      )}
      <figcaption className="muted">
        <Icon size={13} aria-hidden />
        <span className="truncate spacer">{displayName(path)}</span>
        {facts.join(', ')}
      </figcaption>
    </figure>
  );
}

function ChangedLines({ text }: { text: string }) {
  return text.split('\n').map((line, at) => {
    const Line = line.startsWith('+') ? 'ins' : line.startsWith('-') ? 'del' : 'span';
    return <Line key={at}>{line}</Line>;
  });
}
