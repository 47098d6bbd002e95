import { revealControls } from '../../core/service/model/text';
import { askToConfirm } from '../ui/dialog';

/** For as long as the window is open. */
const agreed = new Set<string>();

export function agreeToCommands(commands: readonly string[]): void {
  for (const command of commands) agreed.add(command);
}

/** Asks about those of a rebase's commands that were not typed in this window. */
export async function mayRunCommands(commands: readonly string[]): Promise<boolean> {
  const unseen = commands.filter((command) => !agreed.has(command));
  if (unseen.length === 0) return true;
  const isAgreed = await askToConfirm({
    title: 'Run the commands of this rebase?',
    confirmLabel: 'Run and Continue',
    body: (
      <>
        <p>Its remaining steps run these on your computer, with your permissions.</p>
        <ul className="operation-commands mono" aria-label="Commands">
          {unseen.map((command) => (
            <li key={command}>{revealControls(command)}</li>
          ))}
        </ul>
      </>
    ),
  });
  if (isAgreed) agreeToCommands(unseen);
  return isAgreed;
}
