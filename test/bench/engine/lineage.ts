import { openRepository } from '../../../core/store/repository';
import { answerCall } from '../../support/handlers';

const [path, cacheFolder, ...ids] = process.argv.slice(2);
const repository = openRepository(path);
const context = { repository, cacheFolder, report() {}, throwIfCancelled() {} };
const everything = { args: [], hidden: [], solo: [] };

async function timed(name: string, input: object) {
  const started = performance.now();
  await answerCall(name, input, context);
  return performance.now() - started;
}

async function measure() {
  await timed('history.open', everything);
  const standing: number[] = [];
  for (const id of ids) standing.push(await timed('lineage.of', { id, fingerprint: 'same' }));
  const folding: number[] = [];
  for (const id of ids.slice(0, 9)) {
    folding.push(
      await timed('history.open', { ...everything, folds: { all: false, except: [id] } }),
    );
  }
  console.log(JSON.stringify({ standing, folding }));
}

void measure();
