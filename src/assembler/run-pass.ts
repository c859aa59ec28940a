/** Reads the lines of one pass and hands each to its macro, directive or instruction. */
import { LimitError, SourceError } from './diagnostics.js';
import { closeFrame, reportOpenBlocks } from './directives/blocks.js';
import { DIRECTIVES } from './directives/index.js';
import { callMacro } from './directives/macros.js';
import { assembleInstruction } from './instruction-line.js';
import { tableMnemonic } from './mnemonics.js';
import type { Pass } from './pass.js';
import { checkSpacedExpression } from './spaced-expression.js';
import { unexpectedText } from './statement.js';
import { unindentedOperation, explainUnknownOperation } from './unknown-names.js';

/** The error that stopped the pass, if any: `pass.line` is then its line. */
export function runPass(pass: Pass): LimitError | undefined {
  const { reader } = pass;
  reader.push({ kind: 'file', lines: pass.job.sources.main.lines, calls: undefined, blockDepth: 0 });
  try {
    for (let frame = reader.frame; frame; frame = reader.frame) {
      const line = reader.next();
      if (line) {
        pass.line = line;
        pass.calls = frame.calls;
        pass.listing?.addLine(line, frame.kind);
        assembleLine(pass);
      } else {
        closeFrame(pass, frame);
        if (!reader.repeat()) reader.pop();
      }
    }
  } catch (error) {
    if (error instanceof LimitError) return error;
    throw error;
  }
  reportOpenBlocks(pass);
  return undefined;
}

function assembleLine(pass: Pass): void {
  try {
    if (!pass.isFirst) checkSpacedExpression(pass);
    dispatch(pass);
  } catch (error) {
    if (!(error instanceof SourceError) || error instanceof LimitError) throw error;
    pass.report('error', error.message, error);
  }
}

/** A macro overrides a directive or an instruction of the same name. */
function dispatch(pass: Pass): void {
  const { keyword, fields, text } = pass.line;
  const { label, operation } = fields;
  const macro = pass.macros.size > 0 ? pass.macros.get(keyword) : undefined;
  const mnemonic = macro ? undefined : tableMnemonic(keyword);
  if (mnemonic) return assembleInstruction(pass, mnemonic);

  const directive = macro ? undefined : DIRECTIVES.get(keyword);
  const isUnknown = !macro && !directive && (operation !== undefined || fields.malformed);
  const unindented = isUnknown ? unindentedOperation(pass) : undefined;
  if (unindented) throw unindented;
  if (label && !directive?.definesLabel) pass.defineLabel(label);
  if (macro) callMacro(pass, macro);
  else if (directive) directive.run(pass);
  else if (isUnknown) {
    if (!operation) throw unexpectedText(text, fields.rest, label ? 'an instruction' : 'a label or an instruction');
    const { line } = pass;
    pass.report('error', (suggests) => explainUnknownOperation(line, pass, suggests), operation);
  }
}
