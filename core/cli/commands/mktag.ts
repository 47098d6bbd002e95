import { PlaitError } from '../../format/errors';
import { isObjectId } from '../../format/hash';
import { flag } from '../../format/options';
import { isValidRefName } from '../../store/refs/ref-names';
import { defineCommand, expectOperands } from '../command';

const layout =
  /^object (.*)\ntype (.*)\ntag ([^\n\0]*)\n(?:tagger ([^\n]*)\n)?((?:[^\n\0]+\n)*)(?:\n|$)/;
const person = /^[^<>\0]* <[^<>\0]*> (0|[1-9]\d{0,18}) [-+]\d{4}$/;

export default defineCommand({
  summary: 'Check the tag object on standard input, and store it',
  usage: ['[--no-strict]'],
  options: { strict: flag('--[no-]strict', 'refuse, as by default, what is only unusual') },
  run(context, { options, operands }) {
    expectOperands(operands, 0);
    const { objects, hash } = context.repository;
    const data = context.stdin.readAll();
    const refusal = (reason: string) =>
      new PlaitError('corrupt-object', `The tag was not stored: ${reason}.`);
    const [, id = '', type, name, tagger, others] = layout.exec(data.toString('latin1')) ?? [];
    if (!isObjectId(id, hash))
      throw refusal('it must start with the lines object, type, tag and tagger');
    if (tagger !== undefined && !person.test(tagger))
      throw refusal("its tagger is not 'Name <address> time zone'");
    const oddities = [
      tagger === undefined && 'it has no tagger',
      !isValidRefName(`refs/tags/${name}`) && 'its name could not be that of a ref',
      others !== '' && 'it has headers after the tagger',
    ].filter((reason) => reason !== false);
    if (oddities.length > 0 && options.strict !== false) throw refusal(oddities[0]);
    for (const reason of oddities) context.warn(`The tag is unusual: ${reason}.`);
    const actual = objects.info(id)?.type;
    if (!actual) throw objects.missing(id);
    if (actual !== type) throw refusal(`${id} is a ${actual}, which is not the type that it gives`);
    context.stdout.line(objects.write('tag', data));
  },
});
