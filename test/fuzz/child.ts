import { writeSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from '../../core/format/compression/crc32';
import { seededRandom } from '../support/random';
import { extremeTargets } from './extreme-targets';
import { faultyTargets } from './faulty-targets';
import { storedTargets } from './stored-targets';
import { textTargets } from './text-targets';
import { Trial } from './trial';

/** Runs cases one after another, and tells the campaign of each step before it takes it. */

const { corpus, scratch, seed, slowSeconds, batches } = JSON.parse(process.argv[2]);
const targets = { ...storedTargets, ...textTargets, ...extremeTargets, ...faultyTargets };
const tell = (news: object) => writeSync(3, `${JSON.stringify(news)}\n`);

async function runBatch({ target, from, to }) {
  const { repository, prepare, attempt } = targets[target];
  const trial: Trial = new Trial(corpus, repository, join(scratch, 'repo'), (step) =>
    tell({ target, number: trial.number, step }),
  );
  await prepare?.(trial);
  if (trial.wasRefused) throw new Error(`The target ${target} cannot be prepared.`);
  trial.remember();
  for (trial.number = from; trial.number < to; trial.number++) {
    trial.random = seededRandom(crc32(Buffer.from(`${target} ${seed} ${trial.number}`)));
    trial.restore();
    const start = process.cpuUsage();
    let problem: string | undefined;
    try {
      await attempt(trial);
      trial.assertContained();
      const seconds = process.cpuUsage(start).user / 1e6;
      if (slowSeconds && seconds > slowSeconds) problem = `It took ${seconds} s of the processor`;
    } catch (error) {
      problem = (error as Error)
        .stack!.replace(/^(.{300}).*/gm, '$1')
        .split('\n', 6)
        .join('\n');
    }
    tell({ isDone: true, wasRefused: trial.wasRefused, problem });
  }
}

(async () => {
  for (const batch of batches) await runBatch(batch);
})();
