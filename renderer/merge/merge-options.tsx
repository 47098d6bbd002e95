import type { MergeForecast, MergeRequest, MergeStyle } from '../../core/service/contract/merging';
import { Choice, Segmented } from '../ui/controls';
import { MoreOptions, SelectField } from '../ui/fields';

export interface MergeOptions extends Pick<MergeRequest, 'style' | 'allowUnrelatedHistories'> {
  approach: keyof typeof approaches;
  ignoresWhitespace?: boolean;
  isPatient?: boolean;
  autostash?: boolean;
  commit?: boolean;
  signOff?: boolean;
  message?: string;
}

interface Names {
  here: string;
  incoming: string;
}

interface Approach {
  title: (names: Names) => string;
  strategy?: MergeRequest['strategy'];
  option?: string;
}

const approaches = {
  usual: { title: () => 'Combine both, and let me resolve conflicts' },
  here: { title: ({ here }) => `Combine both; in conflicts, ${here} wins`, option: 'ours' },
  incoming: {
    title: ({ incoming }) => `Combine both; in conflicts, ${incoming} wins`,
    option: 'theirs',
  },
  resolve: { title: () => 'Combine both, without following renamed files', strategy: 'resolve' },
  subtree: {
    title: ({ incoming }) => `Merge ${incoming} into the folder that matches it`,
    strategy: 'subtree',
  },
  ours: {
    title: ({ incoming }) => `Record the merge, but take nothing from ${incoming}`,
    strategy: 'ours',
  },
} satisfies Record<string, Approach>;

export function requestOf(options: MergeOptions): Omit<MergeRequest, 'sources'> {
  const { style, allowUnrelatedHistories, ignoresWhitespace, isPatient } = options;
  const { strategy, option }: Approach = approaches[options.approach];
  const words = [option, ignoresWhitespace && 'ignore-all-space', isPatient && 'patience'];
  const strategyOptions = words.flatMap((word) => word || []);
  return {
    style,
    allowUnrelatedHistories,
    strategy,
    strategyOptions: strategyOptions.length > 0 ? strategyOptions : undefined,
  };
}

interface OptionsProps {
  names: Names;
  forecast: MergeForecast;
  options: MergeOptions;
  change: (changed: Partial<MergeOptions>) => void;
}

export function StyleChoice({
  names: { here, incoming },
  forecast,
  options,
  change,
}: OptionsProps) {
  const { canFastForward } = forecast;
  const style = options.style ?? forecast.style;
  const hints = {
    'fast-forward': `Moves ${here} up to ${incoming}. No commit is made.`,
    commit: 'One new commit joins the two histories.',
    squash: 'Stages all the changes, for you to commit as one.',
  };
  const isForward = style === 'fast-forward-only' || (style === 'fast-forward' && canFastForward);
  const shown = isForward ? 'fast-forward' : style === 'squash' ? style : 'commit';
  const choices: { value: MergeStyle; label: string }[] = [
    ...(canFastForward || isForward
      ? [{ value: 'fast-forward', label: 'Fast-forward' } as const]
      : []),
    { value: 'commit', label: 'Merge commit' },
    { value: 'squash', label: 'Squash' },
  ];
  return (
    <div className="merge-style">
      <Segmented<MergeStyle>
        label="Kind of merge"
        value={shown}
        options={choices}
        onChange={(value) => change({ style: value })}
      />
      <span className="muted">{hints[shown]}</span>
    </div>
  );
}

export function MoreMergeOptions({ names, forecast, options, change }: OptionsProps) {
  const isSquash = forecast.style === 'squash';
  return (
    <MoreOptions>
      <SelectField
        label="Where the two differ"
        value={options.approach}
        onChange={(approach) => change({ approach: approach as MergeOptions['approach'] })}
      >
        {' '}
        {Object.entries(approaches).map(([value, { title }]) => (
          <option key={value} value={value}>
            {title(names)}
          </option>
        ))}
      </SelectField>
      <div className="choice-grid">
        <Choice
          label="Ignore changes in white space"
          checked={!!options.ignoresWhitespace}
          onChange={(ignoresWhitespace) => change({ ignoresWhitespace })}
        />
        <Choice
          label="Line up by unique lines (patience)"
          checked={!!options.isPatient}
          onChange={(isPatient) => change({ isPatient })}
        />
        <Choice
          label="Let me review before committing"
          disabled={isSquash}
          checked={isSquash || !(options.commit ?? forecast.wouldCommit)}
          onChange={(reviews) => change({ commit: !reviews })}
        />
        <Choice
          label="Sign off"
          disabled={isSquash}
          checked={!isSquash && !!options.signOff}
          onChange={(signOff) => change({ signOff })}
        />
      </div>
    </MoreOptions>
  );
}
