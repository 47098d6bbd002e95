import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { prepareHost } from '../e2e/support/host';
import { launchPlait } from '../e2e/support/launch';
import { removeTempFolders, tempFolder } from '../support/git';
import { stopServers } from '../support/servers';
import { unvisited } from './inventory';
import { scenes } from './scenes';
import { Findings, Tour } from './tour';

// usage: npm run tour -- [--pictures folder] [scene...]
const { values, positionals: chosen } = parseArgs({
  options: { pictures: { type: 'string' } },
  allowPositionals: true,
});
const unknown = chosen.find((name) => !(name in scenes));
if (unknown)
  throw new Error(`No scene is called ${unknown}. Try ${Object.keys(scenes).join(', ')}.`);
const pictures = values.pictures && resolve(process.env.INIT_CWD ?? '.', values.pictures);
if (pictures) mkdirSync(pictures, { recursive: true });

const found = new Findings();
const host = await prepareHost();
try {
  for (const name of chosen.length > 0 ? chosen : Object.keys(scenes)) {
    console.log(`Touring ${name}`);
    const { walk, folder, host } = scenes[name];
    const switches = ['--disable-gpu', '--disable-software-rasterizer'];
    const plait = await launchPlait((folder ?? tempFolder)(), folder ? [] : ['--demo'], {
      switches,
      host,
    });
    plait.page.setDefaultTimeout(30_000);
    try {
      await walk(new Tour(plait, found, { pictures }));
    } catch (error) {
      found.problems.push(`${name} broke off after ${[...found.stops].at(-1)}: ${error.stack}`);
      if (pictures) await plait.page.screenshot({ path: resolve(pictures, `${name}.broken.png`) });
    }
    found.problems.push(...plait.errors);
    await plait.close();
  }
} finally {
  await stopServers();
  host.stop();
  removeTempFolders();
}

const problems = [...found.problems, ...(chosen.length > 0 ? [] : unvisited(found))];
for (const problem of problems) console.log(`\n${problem}`);
console.log(
  `\n${found.stops.size} stops, with ${found.views.size} views and ${found.dialogs.size} dialogs: ${problems.length} problems`,
);
process.exitCode = problems.length > 0 ? 1 : 0;
