import { sample } from './facts';
import * as first from './first-files';

/** A whole new file, text to replace in one, or lines to add at its end. */
export type Edit = string | [from: string, to: string] | { append: string };

export type Scene = { on: string; by: 'A' | 'B' | 'C' } & (
  { subject: string; body?: string; files: Record<string, Edit>; tag?: string } | { merges: string }
);

const { mainBranch: main, conflictingBranch: express } = sample;
const [world, bulky, track] = ['feature/worldwide', 'feature/bulky-parcels', 'feature/tracking'];
const [quote, cli, readme, table] = ['src/quote.js', 'src/cli.js', 'README.md', 'data/rates.csv'];

function change(
  on: string,
  by: Scene['by'],
  subject: string,
  files: Record<string, Edit>,
  body?: string,
) {
  return { on, by, subject, files, body };
}

function release(from: string, to: string, changes: Edit): Scene {
  const files: Record<string, Edit> = {
    'package.json': [`${from}.0`, `${to}.0`],
    'CHANGES.md': changes,
  };
  return { ...change(main, 'A', `Release ${to}`, files), tag: `v${to}` };
}

const newsOf = (version: string, line: string): Edit => [
  '# Changes\n',
  `# Changes\n\n## ${version}\n\n- ${line}\n`,
];

/** Oldest first. A branch starts from the main one at its first scene. */
export const story: Scene[] = [
  change(main, 'A', 'Start the project', {
    [readme]: first.readme,
    'package.json': first.manifest,
    '.gitattributes': '* text=auto eol=lf\n',
  }),
  change(main, 'A', 'Add the rate table', {
    [table]: first.rateTable,
    'src/rates.js': first.rates,
  }),
  change(main, 'B', 'Quote a parcel by zone and weight', { [quote]: first.quote }),
  change(main, 'B', 'Add a command line', { [cli]: first.cli, 'src/format.js': first.format }),
  change(main, 'C', 'Check that prices rise with weight', {
    'test/check-rates.sh': first.rateCheck,
    [readme]: { append: `\n## Test\n\n    ${sample.testCommand}\n` },
  }),
  change(world, 'C', 'Add worldwide rates', {
    [table]: { append: 'world,500,1150\nworld,2000,2390\nworld,5000,4120\n' },
  }),
  change(
    main,
    'A',
    'Include the upper limit of a weight band',
    { 'src/rates.js': ['grams < rate', 'grams <= rate'] },
    'A parcel of exactly 500 g was charged as one of 2 kg.',
  ),
  change(world, 'C', 'Look up the zone of a country', { 'src/zones.js': first.zones }),
  { on: main, by: 'A', merges: world },
  release('0.1', '1.0', first.changelog),
  change(main, 'B', 'Always print two decimals', {
    'src/format.js': ['cents / 100', '(cents / 100).toFixed(2)'],
  }),
  change(bulky, 'B', 'Charge bulky parcels by volume', {
    [quote]: ['return parcel.grams;', 'return Math.max(parcel.grams, parcel.litres * 200);'],
  }),
  change(main, 'C', 'Add Belgium to the European zone', {
    'src/zones.js': ["AT: 'europe', ", "AT: 'europe', BE: 'europe', "],
  }),
  change(bulky, 'B', 'Let the volume be left out', {
    [quote]: ['parcel.litres *', '(parcel.litres ?? 0) *'],
  }),
  change(
    main,
    'A',
    sample.culpritSubject,
    { [table]: first.sortedRateTable },
    'It is easier to compare with the price list this way.',
  ),
  change(main, 'C', 'Accept country codes in lower case', {
    'src/zones.js': ['[country]', '[country.toUpperCase()]'],
  }),
  { on: main, by: 'A', merges: bulky },
  change(main, 'B', 'Explain a parcel that is too heavy', {
    'src/rates.js': [
      '  return rates.find((rate) => rate.zone === zone && grams <= rate.grams);',
      '  const rate = rates.find((band) => band.zone === zone && grams <= band.grams);\n  if (!rate) throw new Error(`No ${zone} rate for ${grams} g`);\n  return rate;',
    ],
  }),
  release('1.0', '1.1', newsOf('1.1', 'Bulky parcels are charged by volume.')),
  change(express, 'B', 'Offer express delivery', {
    [quote]: [
      "function deliveryDays(zone) {\n  return zone === 'domestic' ? 3 : 7;",
      "function deliveryDays(zone, isExpress) {\n  if (isExpress) return 1;\n  return zone === 'domestic' ? 3 : 7;",
    ],
  }),
  change(track, 'C', 'Make tracking numbers', { 'src/tracking.js': first.tracking }),
  change(
    main,
    'A',
    'Raise the handling fee to 1.50',
    { [quote]: ['= 120', '= 150'] },
    'Packing material costs more than it did.',
  ),
  change(express, 'B', 'Take the express flag from the parcel', {
    [quote]: ['days: deliveryDays(zone)', 'days: deliveryDays(zone, parcel.isExpress)'],
  }),
  change(track, 'C', 'Add a check digit to tracking numbers', {
    'src/tracking.js': ["padStart(9, '0')", "padStart(9, '0') + (serial % 7)"],
  }),
  change(main, 'A', 'Work out the cost of fuel', {
    [quote]: ['rate.cents;\n', 'rate.cents;\n  const fuel = Math.round(postage * 0.04);\n'],
  }),
  change(main, 'A', 'Add a fuel surcharge to the postage', {
    [quote]: ['total = postage +', 'total = postage + fuel +'],
  }),
  change(express, 'B', 'Double the handling fee for express parcels', {
    [quote]: ['+ FEE_CENTS;', '+ FEE_CENTS * (parcel.isExpress ? 2 : 1);'],
  }),
  { on: main, by: 'A', merges: track },
  change(
    express,
    'B',
    'Lower the basic handling fee to 1.00',
    { [quote]: ['= 120', '= 100'] },
    'Express parcels now pay for the faster sorting.',
  ),
  change(main, 'C', 'Print the delivery time', {
    [cli]: [
      'console.log(formatPrice(result));',
      'console.log(`${formatPrice(result)}, in ${result.days} days`);',
    ],
  }),
  change(express, 'B', 'Add --express to the command line', {
    [cli]: [
      '{ grams: Number(grams) }',
      "{ grams: Number(grams), isExpress: process.argv.includes('--express') }",
    ],
  }),
  release('1.1', '1.2', newsOf('1.2', 'Tracking numbers, and a fuel surcharge.')),
  change('fix/swiss-zone', 'C', 'Add Switzerland to the European zone', {
    'src/zones.js': ["FR: 'europe', ", "CH: 'europe', FR: 'europe', "],
  }),
  change(main, 'A', 'List the zones in the README', {
    [readme]: [
      '\n## Test',
      '\nThe zones are `domestic`, `europe` and `world`. Weights are in grams.\n\n## Test',
    ],
  }),
  change(express, 'B', 'Announce express delivery', {
    'CHANGES.md': newsOf('Next', 'Express delivery: there the next day.'),
  }),
];
