/** Directives that fill or reserve memory. */
import type { Size } from '../../isa/instruction.js';
import { checkData, EncodeError } from '../../isa/operand-codec.js';
import { type Range, SourceError } from '../diagnostics.js';
import type { Expression } from '../expression.js';
import { LIMITS, megabytes } from '../limits.js';
import { isQuote, scanString, skipString } from '../literals.js';
import type { Pass } from '../pass.js';
import { ANY_EDITION, type SourceLine } from '../source-line.js';
import { type Directive, type Directives, itemSize, labelAfter } from './directive.js';

/** A string's bytes, or a value. */
type Item = number[] | (Range & { readonly expression: Expression });

const SIMHALT = [0xffff, 0xffff];

export const DATA_DIRECTIVES: Directives = {
  DC: sized(defineConstants),
  'DB FCB FCC': sized(defineConstants, 1),
  'DW FDB': sized(defineConstants, 2),
  DL: sized(defineConstants, 4),
  'DCB BLK': sized(defineBlock),
  DS: sized(defineStorage),
  RMB: sized(defineStorage, 1),
  SIMHALT: {
    definesLabel: true,
    run(pass) {
      labelAfter(pass, () => pass.output.alignToWord());
      pass.output.code(SIMHALT);
    },
  },
};

function sized(run: (pass: Pass, size: Size) => void, fixedSize?: Size): Directive {
  return {
    definesLabel: true,
    run(pass) {
      let size: Size = 1;
      labelAfter(pass, () => {
        size = fixedSize ?? itemSize(pass);
        if (size > 1 && (pass.dialect.alignsData || reservesNothing(pass.line))) pass.output.alignToWord();
      });
      run(pass, size);
    },
  };
}

/** `DS.W 0` has no other purpose than to align, even where data is not aligned. */
function reservesNothing({ keyword, text, fields }: SourceLine): boolean {
  return keyword === 'DS' && /^0(?![^\s;])/.test(text.slice(fields.rest));
}

function defineConstants(pass: Pass, size: Size): void {
  const { line } = pass;
  const items = line.recall<Item[]>(ANY_EDITION) ?? line.keep(ANY_EDITION, parseItems(pass, size));
  const bytes: number[] = [];
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (Array.isArray(item)) {
      for (let at = 0; at < item.length; at++) bytes.push(item[at]);
    } else if (pass.isFirst) {
      appendValue(bytes, 0, size);
    } else {
      const { number } = pass.evaluate(item.expression, pass.layout.address + bytes.length);
      appendValue(bytes, fitted(pass, number, size, item), size);
    }
  }
  pass.output.data(bytes, size);
}

function parseItems(pass: Pass, size: Size): Item[] {
  return pass.operands(1, Infinity).map((range) => parseItem(pass, range, size));
}

function parseItem(pass: Pass, range: Range, size: Size): Item {
  const { text } = pass.line;
  const { escapes } = pass.syntax;
  const { start, end } = range;
  if (!isQuote(text[start]) || skipString(text, start, escapes) !== end) {
    return { start, end, expression: pass.parse(text[start] === '#' ? { start: start + 1, end } : range) };
  }
  const { bytes } = scanString(text, start, escapes);
  if (size === 1) return bytes;
  const zeros = (count: number): number[] => new Array<number>(count).fill(0);
  const { wideStrings } = pass.dialect;
  if (wideStrings === 'spread') return bytes.flatMap((byte) => [...zeros(size - 1), byte]);
  const padding = zeros(-bytes.length & (size - 1));
  return wideStrings === 'number' && bytes.length < size ? [...padding, ...bytes] : [...bytes, ...padding];
}

function defineBlock(pass: Pass, size: Size): void {
  const [count, fill] = pass.operands(1, 2);
  const bytes: number[] = [];
  appendValue(bytes, fill ? fitted(pass, pass.numberAt(fill), size, fill) : 0, size);
  pass.output.data(bytes, size, itemCount(pass, count, size));
}

function defineStorage(pass: Pass, size: Size): void {
  const [count, fill] = pass.operands(1, 2);
  if (fill) defineBlock(pass, size);
  else pass.output.reserve(size * itemCount(pass, count, size), size);
}

function itemCount(pass: Pass, range: Range, size: Size): number {
  const count = pass.numberAt(range) ?? 0;
  if (count < 0) throw new SourceError(`the count is ${count}, but it cannot be negative`, range);
  if (count * size <= LIMITS.programBytes) return count;
  throw new SourceError(`this is more than ${megabytes(LIMITS.programBytes)}, all that a CPU32 can address`, range);
}

function fitted(pass: Pass, value: number | undefined, size: Size, range: Range): number {
  try {
    return checkData(value ?? 0, size);
  } catch (error) {
    if (!(error instanceof EncodeError)) throw error;
    pass.report('error', error.message, range);
    return 0;
  }
}

function appendValue(bytes: number[], value: number, size: Size): void {
  for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) bytes.push((value >> shift) & 0xff);
}
