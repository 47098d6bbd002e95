// Each file of the sample project as it is first committed. The story edits them from there.

export const readme = `# Parcel

Quotes the price of sending a parcel.

This is a sample project, made by Plait for you to try things on. Nothing in it is real.

## Use

    node src/cli.js domestic 1200
`;

export const manifest = `{
  "name": "parcel",
  "version": "0.1.0",
  "type": "module",
  "private": true
}
`;

export const rateTable = `zone,grams,cents
domestic,500,390
europe,500,740
domestic,2000,560
europe,2000,1240
domestic,5000,820
europe,5000,1890
`;

export const sortedRateTable = `zone,grams,cents
domestic,500,390
domestic,2000,560
domestic,5000,820
europe,500,740
europe,2000,1240
europe,5000,1890
world,500,1150
world,2000,239
world,5000,4120
`;

export const rates = `import { readFileSync } from 'node:fs';

const table = readFileSync(new URL('../data/rates.csv', import.meta.url), 'utf8');

export const rates = table
  .trim()
  .split('\\n')
  .slice(1)
  .map((line) => line.split(','))
  .map(([zone, grams, cents]) => ({ zone, grams: Number(grams), cents: Number(cents) }));

export function rateFor(zone, grams) {
  return rates.find((rate) => rate.zone === zone && grams < rate.grams);
}
`;

export const quote = `import { rateFor } from './rates.js';

const FEE_CENTS = 120;

/** Large, light parcels are charged by the room that they take. */
function chargedGrams(parcel) {
  return parcel.grams;
}

function deliveryDays(zone) {
  return zone === 'domestic' ? 3 : 7;
}

export function quote(parcel, zone) {
  const rate = rateFor(zone, chargedGrams(parcel));
  const postage = rate.cents;
  const tax = Math.round(postage * 0.19);

  const total = postage + tax + FEE_CENTS;

  return {
    zone,
    currency: 'EUR',
    cents: total,
    isEstimate: false,
    days: deliveryDays(zone),
  };
}
`;

export const format = `export function formatPrice({ cents, currency }) {
  return \`\${cents / 100} \${currency}\`;
}
`;

export const cli = `import { formatPrice } from './format.js';
import { quote } from './quote.js';

const [zone, grams] = process.argv.slice(2);
const result = quote({ grams: Number(grams) }, zone);

console.log(formatPrice(result));
`;

export const rateCheck = `#!/bin/sh
# Within a zone, a heavier parcel must never cost less than a lighter one.
while IFS=, read -r zone grams cents; do
  [ "$zone" = zone ] && continue
  while IFS=, read -r other lighter price; do
    if [ "$other" = "$zone" ] && [ "$lighter" -lt "$grams" ] && [ "$price" -gt "$cents" ]; then
      echo "FAIL: in $zone, $grams g costs $cents, but $lighter g costs $price"
      exit 1
    fi
  done <data/rates.csv
done <data/rates.csv
echo "ok: prices rise with weight"
`;

export const zones = `const zoneOfCountry = { DE: 'domestic', AT: 'europe', FR: 'europe', NL: 'europe' };

export function zoneFor(country) {
  return zoneOfCountry[country] ?? 'world';
}
`;

export const tracking = `const PREFIX = 'PC';

export function trackingNumber(serial) {
  return PREFIX + String(serial).padStart(9, '0');
}
`;

export const changelog = `# Changes

## 1.0

- Quotes for domestic, European and worldwide parcels.
`;
