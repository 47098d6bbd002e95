import { Minus, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Theme } from '../../core/service/contract/app';
import { usePreference } from '../api/preferences';
import { chooseTheme } from '../app/theme';
import { IconButton, Segmented } from '../ui/controls';
import { TextField } from '../ui/fields';
import { canZoom, codeSize, neighbourOn, stepOn, valueOn, zoom, type Scale } from './text-size';

const themes: { value: Theme; label: string }[] = [
  { value: 'system', label: 'System' },
  { value: 'light', label: 'Light' },
  { value: 'dark', label: 'Dark' },
];

function Row({ label, hint, children }: { label: string; hint: string; children: ReactNode }) {
  return (
    <div className="settings-row">
      <div className="spacer">
        {label}
        <span className="field-hint">{hint}</span>
      </div>
      {children}
    </div>
  );
}

function Stepper({ label, scale, unit }: { label: string; scale: Scale; unit: string }) {
  usePreference(scale.preference, scale.usual);
  const button = (direction: 1 | -1) => (
    <IconButton
      size="small"
      variant="default"
      icon={direction > 0 ? Plus : Minus}
      label={direction > 0 ? 'Larger' : 'Smaller'}
      disabled={neighbourOn(scale, direction) === undefined}
      onClick={() => stepOn(scale, direction)}
    />
  );
  return (
    <div className="stepper" role="group" aria-label={label}>
      {button(-1)}
      <output>{valueOn(scale) + unit}</output>
      {button(1)}
    </div>
  );
}

export function GeneralPage() {
  const [theme] = usePreference<Theme>('theme', 'system');
  const [editor, setEditor] = usePreference('editor', '');
  return (
    <>
      <Row label="Theme" hint="System follows your desktop’s light or dark setting.">
        <Segmented label="Theme" value={theme} options={themes} onChange={chooseTheme} />
      </Row>
      {canZoom && (
        <Row label="Interface size" hint="Scales everything in the window.">
          <Stepper label="Interface size" scale={zoom} unit="%" />
        </Row>
      )}
      <Row label="Code size" hint="For diffs and other code.">
        <Stepper label="Code size" scale={codeSize} unit=" px" />
      </Row>
      <pre className="settings-sample mono" aria-hidden>
        <del>- const timeout = 30;</del>
        <ins>+ const timeout = 60;</ins>
      </pre>
      <TextField
        label="Editor"
        hint="A command such as code or subl, which is given the file. Leave it empty for the system’s text editor."

        placeholder="System text editor"
        value={editor}
        onChange={setEditor}
      />
    </>
  );
}
