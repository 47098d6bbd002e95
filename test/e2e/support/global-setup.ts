import { build } from '../../../electron/scripts/bundles.js';
import { prepareHost } from './host';

export default async function globalSetup() {
  await build();
  const { description, stop } = await prepareHost();
  console.log(`Window tests run in ${description}.`);
  return stop;
}
