import type { RebaseForecast } from '../../core/service/contract/rebase';
import { Verdict } from '../merge/forecast';
import { countOf } from '../ui/format';
import { Notice } from '../ui/states';
import { PublishedWarning } from './published-warning';

/** What the user should know before the steps run. */
export function Outlook({ forecast, idle }: { forecast: RebaseForecast; idle: string }) {
  const { changesNothing, stashedCount, published } = forecast;
  if (changesNothing) return <Notice>{idle}</Notice>;
  return (
    <>
      <Verdict forecast={forecast} />
      <PublishedWarning published={published} />
      {stashedCount > 0 && (
        <p className="muted">
          Your uncommitted changes in {countOf(stashedCount, 'file')} are stashed meanwhile, and
          come back afterwards.
        </p>
      )}
    </>
  );
}
