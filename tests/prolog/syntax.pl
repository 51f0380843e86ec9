#!/usr/bin/env swipl
/* Forms that the reader must know. A line that says so has a slip. */
:- op(650, xfx, owes), op(150, yf, percent).
:- use_module(library(clpfd)).

mia owes 20 percent.
texts('don''t', 'tab\there', '\101\', "two \"words\"", `xyz`, 'a. b').
values([0'z, 0'', 0'\\, 0xff, 0b101, 36'zz, 2.5e-3, -7, - 7, 10 000, 1_000, 1r2]).
signs([*, -, (;), '[]', {}, (a :- b), \+ c, - - d, {e, f}]).
total(X, Y) :- X #= Y + 1, Y in 1..9.
point(_{x: 1, y: Y}, P) :- Y = P.y.
tagged('a.b'{x: 1}).
straße(Ä, 'π') :- Ä = λ.
open_list([a, b).                                 % slip
survives(yes).
spaced (out).                                     % slip
greeting('hello) :- true.                         % slip.
less(X, Y) :- X <= Y.                             % slip
checked(N) :- atom_length(N, [x]).                % fault
the_end(no_newline).