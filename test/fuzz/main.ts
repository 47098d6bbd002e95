import { parseArgs } from 'node:util';
import { removeTempFolders } from '../support/git';
import { preferMemoryForTempFolders } from '../support/memory-folder';
import { Campaign, extremeNames, targetNames } from './campaign';
import { extremeUses } from './extreme-uses';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: String(Date.now() % 1000) },
    cases: { type: 'string', default: '1000' },
    only: { type: 'string' },
    patience: { type: 'string', default: '60' },
  },
});
const allNames = [...targetNames, ...extremeNames];
const unknown = positionals.find((name) => !allNames.includes(name));
if (unknown)
  throw new Error(`There is no target '${unknown}'. Choose from: ${allNames.join(', ')}.`);

preferMemoryForTempFolders();
const campaign = await Campaign.prepare();
const seed = Number(values.seed);
const from = Number(values.only ?? 0);
const casesOf = (target: string) =>
  extremeNames.includes(target) ? extremeUses.length : Number(values.cases);
const targets = positionals.length > 0 ? positionals : allNames;
const placesShown = new Set<string>();
await campaign.run(
  targets.map((target) => ({ target, from, to: values.only ? from + 1 : casesOf(target) })),
  {
    seed,
    patience: () => Number(values.patience),
    slowSeconds: 3,
    onBatchEnd: (target, { accepted, refused }) =>
      console.log(`${target}: ${accepted} accepted, ${refused} refused`),
    onFinding({ target, number, step, problem }) {
      process.exitCode = 1;
      const place = /^ +at (?!Trial\.|async ).*\.c?js:.*/m.exec(problem)?.[0] ?? target + step;
      if (placesShown.has(place)) return;
      placesShown.add(place);
      console.log(`npm run fuzz -- '${target}' --seed ${seed} --only ${number}`);
      console.log(`${JSON.stringify(step)}: ${problem}\n`);
    },
  },
);
if (values.only) console.log(`The repository is kept in ${campaign.scratch}.`);
else removeTempFolders();
