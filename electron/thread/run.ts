import { findHandler } from '../../core/service/find-handler';
import { serve } from './serve';

serve(findHandler);
