import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { prepareHost } from '../e2e/support/host';
import { removeTempFolders } from '../support/git';
import { Bench } from './support/bench';
import { benchRepository } from './support/repository';

const suites = readdirSync(import.meta.dirname)
  .filter((name) => name.endsWith('.bench.ts'))
  .map((name) => name.replace('.bench.ts', ''));
const usage = `usage: npm run bench -- [repository] [--only ${suites.join(',')}]`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' } },
});
const chosen = values.only?.split(',') ?? suites;
if (positionals.length > 1 || chosen.some((name) => !suites.includes(name))) {
  console.error(usage);
  process.exit(2);
}

const host = await prepareHost();
try {
  const given = positionals[0] && resolve(process.env.INIT_CWD ?? '.', positionals[0]);
  const gitVersion = execFileSync('git', ['--version'], { encoding: 'utf8' }).trim();
  console.log(
    `${host.description}; ${gitVersion}; ${cpus().length} x ${cpus()[0].model}; load ${loadavg()[0]}`,
  );
  const bench = new Bench(await benchRepository(given));
  for (const name of chosen) {
    console.log(`\n${name}`);
    await (await import(`./${name}.bench.ts`)).default(bench);
  }
  console.log(`\n${bench.met} targets met, ${bench.missed} missed`);
  process.exitCode = bench.missed > 0 ? 1 : 0;
} finally {
  host.stop();
  removeTempFolders();
}
