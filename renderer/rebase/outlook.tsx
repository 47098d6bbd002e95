import type { RebaseForecast } from '../../core/service/contract/rebase';
import { Verdict } from '../merge/forecast';
import { countOf } from '../ui/format';
import { Notice } from '../ui/states';

/** What will conflict, and what becomes of local changes. */
export function Outlook({ forecast, idle }: { forecast: RebaseForecast; idle: string }) {
  const { changesNothing, stashedCount } = forecast;
  if (changesNothing) return <Notice>{idle}</Notice>;
  return (
    <>
      <Verdict forecast={forecast} />
      {stashedCount > 0 && (
        <p className="muted">
          Your uncommitted changes in {countOf(stashedCount, 'file')} are stashed meanwhile, and
          come back afterwards.
        </p>
      )}
    </>
  );
}
