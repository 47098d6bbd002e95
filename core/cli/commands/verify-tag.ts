import { verifyTag } from '../../operations/signing/verify';
import { defineVerifyCommand } from '../signing';

export default defineVerifyCommand('tag', verifyTag);
