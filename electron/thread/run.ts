import { findHandler } from '../../core/service/handlers';
import { serve } from './serve';

serve(findHandler);
