import { defineCommand } from '../command';
import { pickingOptions, pickingStatus, pickingUsage, runPicking } from '../merging/picking';

export default defineCommand({
  summary: 'Make commits that undo earlier ones',
  usage: pickingUsage,
  options: pickingOptions,
  errorStatus: pickingStatus,
  run: (context, { options, operands }) => runPicking(context, 'revert', options, operands),
});
