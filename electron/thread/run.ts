import { handlers } from '../../core/service/handlers';
import { serve } from './serve';

serve(handlers);
