import { verifyCommit } from '../../operations/signing/verify';
import { defineVerifyCommand } from '../signing';

export default defineVerifyCommand('commit', verifyCommit);
