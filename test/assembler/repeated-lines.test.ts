import { describe, expect, it } from 'vitest';
import { diagnosticsOf, hexOf, unspaced, valuesOf } from './helpers.js';

describe('a line that is written again', () => {
  it.each([
    ['a variable with another value', 'n set 1 |  moveq #n,d0 | n set 2 |  moveq #n,d0', '7001 7002'],
    ['a branch at another address', 'top nop |  bra top |  bra top', '4E71 60FC 60FA'],
    ['a PC-relative operand', 'top nop |  pea top(pc) |  pea top(pc)', '4E71 487A FFFC 487A FFF8'],
    ['the location counter', ' org $4000 |  move.w #*,d0 |  move.w #*,d0', '303C 4000 303C 4004'],
    [
      'a local label in another scope',
      ' org $4000 | a nop | .x pea .x | b nop | .x pea .x',
      '4E71 4878 4002 4E71 4878 4008',
    ],
    ['a constant before and after its definition', ' add.w #n,d0 | n equ 1 |  add.w #n,d0', 'D07C 0001 5240'],
    ['a name that has become a register', 'r equr d1 |  clr.w r | r equr d2 |  clr.w r', '4241 4242'],
    ['data that is partly constant', ' rept 2 |  dc.b 7,REPTN,"a",*&15 |  endr', '07 00 61 03 07 01 61 07'],
    ['a second operand after a blank', ' lsl.w d0 |  lsl.w d0 ,d1', 'E348 E169'],
  ])('is assembled afresh for %s', (_, lines, bytes) => {
    expect(hexOf(lines)).toBe(unspaced(bytes));
  });

  it('has its faults reported each time, at its own columns', () => {
    expect(diagnosticsOf(' clr.w lost |      clr.w lost |  clr.w lost')).toEqual(
      [1, 2, 3].map((line) => `error ${line} [lost] 'lost' is not defined`),
    );
    expect(diagnosticsOf(' moveq #$80,d0 | here: moveq #$80,d0')).toEqual(
      [1, 2].map((line) => `warning ${line} [#$80] MOVEQ extends the sign, so this loads -128`),
    );
  });

  it('has its own label and columns when only the label differs', () => {
    expect(valuesOf(' org $4000 | a nop | b nop | cc: nop | .d nop')).toEqual({
      a: 0x4000,
      b: 0x4002,
      cc: 0x4004,
      '.d': 0x4006,
    });
    expect(diagnosticsOf('a clr.q d0 | b: clr.q d0 | cc clr.q d0 | ddd clr.q d0')).toEqual(
      [1, 2, 3, 4].map((line) => `error ${line} [.q] .Q is not a size here: use .B, .W or .L`),
    );
  });

  it('is not confused with one that only begins alike', () => {
    expect(diagnosticsOf(' move.l d0 |  move.l d0 d1')[1]).toMatch(/^error 2 .* a comma is missing/);
    expect(diagnosticsOf(' trapeq ; none |  trapeq #1 ,#2')).toEqual([expect.stringMatching(/^error 2 /)]);
    expect(valuesOf(' clr d0 |  clr = 5')).toEqual({ clr: 5 });
  });
});
