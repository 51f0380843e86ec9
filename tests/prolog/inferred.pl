% No declarations. Each clause that says so has a fault, and no other.

join([], Back, Back).
join([First|Front], Back, [First|All]) :- join(Front, Back, All).

count([], 0).
count([_|Rest], N) :- count(Rest, Less), N is Less + 1.

product([], 1).
product([X|Xs], P) :- product(Xs, Q), P is X * Q.

turn([], Done, Done).
turn([X|Xs], Done, All) :- turn(Xs, [X|Done], All).

depth([], 0).
depth([_|Rest], N) :- depth(M, Rest), N is M + 1.                   % fault
uses_depth(N) :- depth([a, b], N).

backwards(Xs, N) :- count(N, Xs), N > 1.                            % fault
names(P) :- product([mia, 2], P).                                   % fault
longer(Xs, N) :- join(Xs, Xs, Ys), N is Ys + 1.                     % guess
inside(Xs) :- Xs = [a|_], product(Xs, _).                           % fault

% Each branch is typed alone, and a negation leaves nothing behind.
measure(X, N) :- ( number(X) -> N = X ; atom(X) -> atom_length(X, N) ; count(X, N) ).
not_text(X) :- \+ atom(X), X > 0.
after(X) :- ( X = 1 ; X = 2.5 ), length(X, _).                      % fault
dead_branch(X) :- X > 0, ( X = f(_) ; true ).                       % fault
strict(X) :- ( integer(X) -> true ; throw(bad) ), atom_length(abc, X).

% An expression may be data first, and evaluated later.
formula(A, B, A + B).
formula(A, B, A * B).
value(V) :- formula(1, 2, F), V is F.
code(C) :- C is [0'a] + "b".
keys(Ks) :- pairs_keys([a-1, b-2], Ks).

collected(N) :- findall(X, member(X, [1, 2]), N), N > 1.            % fault
mapped(Ns) :- maplist(count, [[a], b], Ns).                         % fault
checked(X) :- must_be(list, X), X > 0.                              % fault

% A clause that halts can still be called.
finish(retry).
finish(quit) :- finish(status(1)).
finish(status(Code)) :- halt(Code).

% A test shows that a place is meant for several types.
greet(Names) :- is_list(Names), !, maplist(greet, Names).
greet(Name) :- write(Name).
welcome :- greet(mia).

each([], _).
each([X|Xs], Goal) :- call(Goal, X), each(Xs, Goal).
counted(Xs) :- count(Xs, N), each(Xs, N).                           % guess

:- meta_predicate with_options(:).
with_options(_:Options) :- is_list(Options).
no_options :- with_options([]).

:- dynamic memo/2.
memo(0, 0).
anything :- memo(a, [b]), elsewhere(1, two).

word([C|Cs]) --> [C], { C > 32 }, !, word(Cs).
word([]) --> [].
sized(N) --> word(Cs), { N is Cs }.                                 % fault
