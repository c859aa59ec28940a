// Tests are short programs, which the translator would otherwise never be asked to run.
import { Translator } from '../../src/cpu/translator/translator.js';

Translator.patience = 0;
