import type { PickaxeQuery } from '../../diff/pickaxe';
import { PlaitError } from '../../format/errors';
import { badOptionValue, flag, option, type OptionValues } from '../../format/options';
import { ContentPattern } from '../../format/patterns/content-pattern';

const pattern = (spelling: string, help: string) =>
  option(spelling, help, (use) => {
    if (!use.value) throw badOptionValue(use, 'something to look for');
    return use.value;
  });

export const pickaxeOptions = {
  countedText: pattern('-S <text>', 'only changes to the number of times that this occurs'),
  changedLine: pattern('-G <regex>', 'only changes that add or remove a matching line'),
  pickaxeRegex: flag('--pickaxe-regex', 'what -S takes is an extended regular expression'),
  pickaxeAll: flag('--pickaxe-all', 'show every file of a change that -S or -G finds'),
};

export function pickaxeQueryOf(
  values: OptionValues<typeof pickaxeOptions> & { ignoreCase?: boolean; text?: boolean },
): PickaxeQuery | undefined {
  const { countedText, changedLine, pickaxeRegex, ignoreCase, text } = values;
  if (changedLine && (countedText || pickaxeRegex)) {
    const other = countedText ? '-S' : '--pickaxe-regex';
    throw new PlaitError('bad-argument', `-G and ${other} cannot be used together. Choose one.`);
  }
  if (changedLine) {
    return { kind: 'lines', pattern: ContentPattern.of(changedLine, 'extended', ignoreCase), text };
  }
  if (!countedText) return undefined;
  const syntax = pickaxeRegex ? 'extended' : 'fixed';
  return { kind: 'occurrences', pattern: ContentPattern.of(countedText, syntax, ignoreCase) };
}
