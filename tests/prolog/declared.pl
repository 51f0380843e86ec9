% Declarations. Each sentence that says so has a fault, and no other.

:- type stack(T) ---> empty ; push(T, stack(T)).
:- type metal ---> iron ; gold.
:- type wood ---> oak.
:- type material.
:- order metal < material, wood < material.
:- type list(T) ---> [] ; [T|list(T)].
:- order material < metal.                                          % fault
:- pred broken(metl).                                               % fault

%: pred top(stack(T),
%:          T).
top(push(X, _), X).
top(empty, 0).                                                      % fault

%:- pred commented_out(int).
commented_out(a).

:- pred melts(metal).
melts(iron).
melts(oak).                                                         % fault

:- pred stock(list(material)).
stock([]).
stock([M|Ms]) :- atom(M), stock(Ms).

fill :- melts(M), stock([M, oak]), atom_length(M, _).
weigh :- melts(M), M > 1.                                           % fault
loose(push(1, 2)).                                                  % fault
type(order, pred).
